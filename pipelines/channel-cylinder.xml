<?xml version="1.0" encoding="UTF-8"?>
<!-- Schäfer and Turek's cylinder in a channel, in SI units. With a mean inflow U of 0.2 the flow is steady, and with 1
     it sheds vortices. `across` is the number of cells in a diameter, and must be a multiple of 10. -->
<simulation format="2" name="channel-cylinder">
  <parameter name="across" value="30"/>
  <parameter name="U" value="1"/>

  <domain size="2.2, 0.41" cells="22 * across" x="inflow, outflow" y="wall">
    <inflow side="left" velocity="6 * U * y * (0.41 - y) / 0.41^2, 0"/>
  </domain>
  <fluid density="1" viscosity="1e-3"/>
  <time end="8"/>

  <rigid-body name="cylinder">
    <shape type="circle" center="0.2, 0.2" radius="0.05"/>
    <motion type="fixed"/>
  </rigid-body>
  <probe name="front" at="0.15, 0.2"/>
  <probe name="back" at="0.25, 0.2"/>

  <!-- For the probes to read the pressure, add <stage type="pressure"/>. -->
  <pipeline base="standard"/>

  <output type="series" every="0.005"/>
  <output type="frames" every="4"/>
  <output type="images" every="0.04" size="880" streamlines="16"/>
</simulation>
