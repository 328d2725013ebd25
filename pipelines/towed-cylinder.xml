<?xml version="1.0" encoding="UTF-8"?>
<!-- A cylinder is towed through still fluid at Re = 40, and the grid follows it. With towed = 0 it stands in a stream
     instead, and feels the same force. With D = U = 1, Cd = 2 cylinder.fx. -->
<simulation format="2" name="towed-cylinder">
  <parameter name="n" value="384"/>
  <parameter name="reynolds" value="40"/>
  <parameter name="towed" value="1"/>

  <domain origin="-1.5, -3" size="12, 6" cells="n, n / 2" x="unbounded" y="unbounded" follow="cylinder"/>
  <fluid density="1" viscosity="1 / reynolds" free-stream="1 - towed, 0"/>
  <time end="10"/>

  <rigid-body name="cylinder">
    <shape type="circle" center="0, 0" radius="0.5"/>
    <motion type="prescribed" displacement="-towed * t, 0"/>
  </rigid-body>

  <pipeline>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="outflow" side="right" width="2"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="5"/>
  <output type="images" every="0.25"/>
</simulation>
