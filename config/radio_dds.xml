<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS for nodes that share a radio. Each process announces itself to every other, which is
     the only traffic that grows with the team; by default it does so every 3 s. The longer lease
     also lets a robot come back from a short outage without being discovered again. -->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <participant profile_name="radio" is_default_profile="true">
      <rtps>
        <builtin>
          <discovery_config>
            <leaseDuration><sec>60</sec></leaseDuration>
            <leaseAnnouncement><sec>15</sec></leaseAnnouncement>
            <!-- Or nodes that start together and miss each other would wait for the next of those. -->
            <initialAnnouncements>
              <count>20</count>
              <period><sec>0</sec><nanosec>500000000</nanosec></period>
            </initialAnnouncements>
          </discovery_config>
        </builtin>
      </rtps>
    </participant>
  </profiles>
</dds>
