<?xml version="1.0" encoding="UTF-8"?>
<!-- Water at 1 mm/s carries a cell of 12 micrometres through a throat of 10. The units are SI. -->
<simulation format="2" name="microchannel">
  <parameter name="n" value="256"/>
  <parameter name="um" value="1e-6"/>

  <domain size="120 * um, 30 * um" cells="n" x="periodic" y="wall"/>
  <fluid density="1000" viscosity="1e-3" free-stream="1e-3, 0" inertia="false"/>
  <time end="0.06"/>

  <rigid-body name="low">
    <shape type="circle" center="60 * um, 0" radius="10 * um"/>
    <motion type="fixed"/>
  </rigid-body>
  <rigid-body name="high">
    <shape type="circle" center="60 * um, 30 * um" radius="10 * um"/>
    <motion type="fixed"/>
  </rigid-body>
  <elastic-body name="cell">
    <shape type="circle" center="30 * um, 15 * um" radius="6 * um"/>
    <material type="neo-hookean" shear-modulus="5"/>
  </elastic-body>

  <pipeline base="standard">
    <stage type="poisson" mean-flow="held"/>
    <stage type="contact"/>
  </pipeline>

  <output type="series" every="1e-4"/>
  <output type="frames" every="0.005"/>
  <output type="images" every="0.001" field="velocity"/>
</simulation>
