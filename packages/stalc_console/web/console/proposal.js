import { element, find, setText, table } from "../map/dom.js";
import { alike } from "./changes.js";

/** @import { Picture } from "../map/types.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Feed } from "./feed.js" */
/** @import { Command, Preview } from "./types.js" */

/**
 * A preview that is on display. It is `foreign` if it is not what this page's draft asks for.
 * @typedef {{ picture: Picture, figures: Preview, foreign: boolean }} Offer
 */

/** The card that takes a change from draft, through preview, to accepted or discarded. */
export class Proposal {
  /** @type {Offer | undefined} */
  offer;
  #busy = false;
  #shown = "";
  #buttons = {
    anew: find("anew", HTMLButtonElement),
    preview: find("preview", HTMLButtonElement),
    accept: find("accept", HTMLButtonElement),
    discard: find("discard", HTMLButtonElement),
  };
  #draft;
  #command;

  /**
   * @param {Draft} draft
   * @param {(command: Command) => Promise<boolean>} command Says whether it was carried out.
   * @param {() => void} putToolsAway
   */
  constructor(draft, command, putToolsAway) {
    this.#draft = draft;
    this.#command = command;
    const { anew, preview, accept, discard } = this.#buttons;
    for (const button of [anew, preview, accept, discard])
      button.addEventListener("click", putToolsAway);
    for (const button of [anew, preview]) {
      button.onclick = () =>
        this.#await({ command: "preview", edits: draft.changes().map(([, edit]) => edit) });
    }
    accept.onclick = async () => {
      if (this.offer && (await this.#await({ command: "accept", plan: this.offer.figures.plan })))
        draft.clear();
    };
    discard.onclick = () => {
      if (this.offer) command({ command: "discard" });
      draft.clear();
    };
  }

  /** @param {Feed} feed */
  show({ state, previewed: picture, trouble }) {
    const words = this.#draft.changes().map(([said]) => said);
    const figures = state?.status.preview;
    const foreign = !alike(picture?.orders, this.#draft.orders);
    const onDisplay =
      picture && figures?.plan === picture.course.number && !(foreign && words.length > 0);
    this.offer = onDisplay ? { picture, figures, foreign } : undefined;

    const idle = words.length === 0 && !this.offer && !this.#busy;
    const { anew, preview, accept, discard } = this.#buttons;
    [anew.hidden, discard.hidden] = [!idle, idle];
    [preview.hidden, accept.hidden] = [idle || Boolean(this.offer), !this.offer];
    for (const button of [anew, preview, accept]) button.disabled = this.#busy || Boolean(trouble);
    discard.disabled = this.#busy;
    find("proposal", HTMLElement).classList.toggle("open", !idle);
    const heading = this.offer ? "Preview: not yet in force" : "Changes: not yet in force";
    setText(find("proposal-heading", HTMLElement), this.#busy ? "Planning…" : idle ? "" : heading);
    if (words.length === 0 && !idle) {
      words.push(
        this.offer?.foreign
          ? "Orders from elsewhere, as the map shows"
          : "Plan anew from where the robots are",
      );
    }
    this.#list(words);
  }

  /** @param {string[]} words */
  #list(words) {
    const shown = JSON.stringify([words, this.offer?.figures]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    find("changes", HTMLElement).replaceChildren(...words.map((said) => element("li", "", said)));
    find("comparison", HTMLElement).replaceChildren(this.offer ? comparison(this.offer) : "");
  }

  /** @param {Command} command */
  async #await(command) {
    this.#busy = true;
    this.#draft.onChange();
    const done = await this.#command(command);
    this.#busy = false;
    this.#draft.onChange();
    return done;
  }
}

/** @param {Offer} offer */
function comparison({ picture, figures }) {
  const costName = picture.course.nodes.length > 0 ? "Cost" : "Metres";
  /** @type {(name: string, ...values: number[]) => string[]} */
  const row = (name, ...values) => [name, ...values.map((value) => value.toFixed(1))];
  return table(
    ["", "Rest of plan", "Preview"],
    [
      row(costName, figures.present_cost, figures.cost),
      row("Exposure", figures.present_exposure, figures.exposure),
    ],
  );
}
