<?xml version="1.0" encoding="UTF-8"?>
<!-- Soft cells of 8 micrometres ride a flow of water along a channel, at a Reynolds number of 0.01. The units are SI.
     The channel grows with their number, which is a multiple of 4. -->
<simulation format="2" name="cells">
  <parameter name="count" value="100"/>
  <parameter name="um" value="1e-6"/>
  <parameter name="pitch" value="16 * um"/>

  <domain size="count / 4 * pitch, 4 * pitch" cells="8 * count" x="periodic" y="wall"/>
  <fluid density="1000" viscosity="1e-3" free-stream="1.25e-3, 0" inertia="false"/>
  <time end="0.05"/>

  <repeat index="i" count="count">
    <elastic-body name="cell{i}">
      <shape type="circle" radius="4 * um"
             center="pitch * (floor(i / 4) + 0.3 + 0.4 * random(i)), pitch * (mod(i, 4) + 0.4 + 0.2 * random(i, 1))"/>
      <material type="neo-hookean" shear-modulus="1"/>
    </elastic-body>
  </repeat>

  <pipeline base="standard">
    <stage type="poisson" mean-flow="held"/>
    <stage type="contact"/>
  </pipeline>

  <output type="series" every="0.001"/>
  <output type="frames" every="0.05"/>
  <output type="images" every="0.002" field="velocity" size="1600"/>
</simulation>
