<?xml version="1.0" encoding="UTF-8"?>
<!-- A stiff but elastic disc is let go in still fluid of little viscosity. It sets off at
     g (density - 1) / (density + 1). Try any density from 0.05 to 100. -->
<simulation format="2" name="released-disc">
  <parameter name="n" value="96"/>
  <parameter name="density" value="0.5"/>

  <domain origin="-1, -1" size="2, 2" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="1e-4" gravity="0, -1"/>
  <time end="0.5"/>

  <elastic-body name="disc" density="density">
    <shape type="circle" center="0, 0" radius="0.4"/>
    <material type="neo-hookean" shear-modulus="10 * max(density, 1)"/>
  </elastic-body>

  <pipeline base="standard"/>

  <output type="series" every="0.025"/>
  <output type="frames" every="0.5"/>
</simulation>
