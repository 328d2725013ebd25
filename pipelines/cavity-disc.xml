<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft disc is swept round a box with a sliding lid, and squeezed against it. -->
<simulation format="2" name="cavity-disc">
  <parameter name="n" value="128"/>

  <domain size="1, 1" cells="n, n" x="wall" y="wall">
    <wall side="top" velocity="1"/>
  </domain>
  <fluid density="1" viscosity="0.01"/>
  <time end="10"/>

  <elastic-body name="disc">
    <shape type="circle" center="0.6, 0.5" radius="0.2"/>
    <material type="neo-hookean" shear-modulus="0.1"/>
  </elastic-body>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.02"/>
  <output type="frames" every="1"/>
  <output type="images" every="0.1" range="-5, 5"/>
</simulation>
