<?xml version="1.0" encoding="UTF-8"?>
<!-- A stream at Re = 550 starts all at once around a cylinder. With R = U = 1, Cd = cylinder.fx. -->
<simulation format="2" name="impulsive-cylinder">
  <parameter name="n" value="512"/>

  <domain origin="-1.5, -2" size="6.4, 4" cells="n, 5 * n / 8" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="2 / 550" free-stream="1, 0"/>
  <time end="6"/>

  <rigid-body name="cylinder">
    <shape type="circle" center="0, 0" radius="1"/>
    <motion type="fixed"/>
  </rigid-body>

  <pipeline>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="2"/>
  <output type="images" every="0.1"/>
</simulation>
