<?xml version="1.0" encoding="UTF-8"?>
<!-- A cylinder is let go in a still, inviscid fluid. It sets off at g (density - 1) / (density + 1).
     Try any density from 0.01 to 1000. -->
<simulation format="2" name="released-cylinder">
  <parameter name="n" value="128"/>
  <parameter name="density" value="2"/>

  <domain origin="-2, -2" size="4, 4" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="0" gravity="0, -1"/>
  <time end="0.2" max-step="0.005"/>

  <rigid-body name="cylinder" density="density">
    <shape type="circle" center="0, 0" radius="1"/>
  </rigid-body>

  <pipeline>
    <stage type="projection"/>
    <stage type="penalization"/>
    <stage type="body-force"/>
    <stage type="poisson"/>
    <record/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.01"/>
  <output type="frames" every="0.2"/>
  <output type="images" every="0.05"/>
</simulation>
