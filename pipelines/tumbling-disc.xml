<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft disc tumbles between two sliding walls, some twenty times. The probe on it counts the turns. -->
<simulation format="2" name="tumbling-disc">
  <parameter name="n" value="96"/>

  <domain origin="-1, -1" size="2, 2" cells="n, n" x="periodic" y="wall">
    <wall side="bottom" velocity="-1"/>
    <wall side="top" velocity="1"/>
  </domain>
  <fluid density="1" viscosity="0.02" vorticity="-1"/>
  <time end="560"/>

  <elastic-body name="disc">
    <shape type="circle" center="0, 0" radius="0.35"/>
    <material type="neo-hookean" shear-modulus="0.1"/>
  </elastic-body>
  <probe name="mark" body="disc" at="0.25, 0"/>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.5"/>
  <output type="frames" every="56"/>
  <output type="images" every="4"/>
</simulation>
