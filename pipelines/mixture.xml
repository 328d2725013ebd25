<?xml version="1.0" encoding="UTF-8"?>
<!-- Vortices throw light and heavy bodies, soft and rigid, at each other in a periodic box. The total momentum stays. -->
<simulation format="2" name="mixture">
  <parameter name="n" value="256"/>

  <domain size="1, 1" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.002" vorticity="4 * pi * sin(2 * pi * x) * sin(2 * pi * y)"/>
  <time end="1"/>

  <elastic-body name="heavy" density="3">
    <shape type="circle" center="0.48, 0.3" radius="0.14"/>
    <material type="neo-hookean" shear-modulus="4"/>
  </elastic-body>
  <elastic-body name="light" density="0.5">
    <shape type="circle" center="0.28, 0.02" radius="0.1"/>
    <material type="neo-hookean" shear-modulus="2"/>
  </elastic-body>
  <rigid-body name="stone" density="5">
    <shape type="ellipse" center="0.53, 0.68" radii="0.13, 0.09" angle="0.4"/>
  </rigid-body>
  <rigid-body name="cork" density="0.3">
    <shape type="circle" center="0.76, 0.95" radius="0.09"/>
  </rigid-body>

  <pipeline>
    <stage type="projection"/>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="body-force"/>
    <stage type="contact"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.005"/>
  <output type="frames" every="0.1" fields="density"/>
  <output type="images" every="0.02"/>
</simulation>
