// Numbers as an operator reads them.

/**
 * `m:ss`, or `h:mm:ss` from an hour up. A real team's clock counts from 1970, and gives the time
 * of day.
 * @param {number} time_s
 */
export function clock(time_s) {
  if (time_s > 1e9) return new Date(time_s * 1000).toTimeString().slice(0, 8);
  const whole_s = Math.max(0, Math.floor(time_s));
  const [hours, minutes] = [Math.floor(whole_s / 3600), Math.floor(whole_s / 60) % 60];
  const seconds = String(whole_s % 60).padStart(2, "0");
  return hours > 0
    ? `${hours}:${String(minutes).padStart(2, "0")}:${seconds}`
    : `${minutes}:${seconds}`;
}

/**
 * The largest of 1, 2 and 5 times a power of ten that is not above the limit.
 * @param {number} limit
 */
export function roundBelow(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
