<?xml version="1.0" encoding="UTF-8"?>
<!-- A Taylor-Green vortex throws two soft discs at each other. They have no viscosity of their own. -->
<simulation format="2" name="collision">
  <parameter name="n" value="256"/>
  <parameter name="G" value="2"/>

  <domain size="1, 1" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.01 / (2 * pi)" vorticity="4 * pi * sin(2 * pi * x) * sin(2 * pi * y)"/>
  <time end="1"/>

  <elastic-body name="lower" viscosity="0">
    <shape type="circle" center="0.5, 0.3" radius="1 / 6"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>
  <elastic-body name="upper" viscosity="0">
    <shape type="circle" center="0.5, 0.7" radius="1 / 6"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="body-force"/>
    <stage type="contact"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.005"/>
  <output type="frames" every="0.1"/>
  <output type="images" every="0.02"/>
</simulation>
