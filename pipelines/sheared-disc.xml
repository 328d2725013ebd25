<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft disc in slow shear between two walls takes a steady shape, around which its material runs like a tank's
     tread. The capillary number is the viscous stress over the shear modulus. -->
<simulation format="2" name="sheared-disc">
  <parameter name="n" value="256"/>
  <parameter name="capillary" value="0.2"/>
  <parameter name="gap" value="16"/>

  <domain origin="-gap / 2, -gap / 2" size="gap, gap" cells="n, n" x="periodic" y="wall">
    <wall side="bottom" velocity="-gap / 2"/>
    <wall side="top" velocity="gap / 2"/>
  </domain>
  <fluid density="0.01" viscosity="1" vorticity="-1" inertia="false"/>
  <time end="16 * capillary"/>

  <elastic-body name="disc">
    <shape type="circle" center="0, 0" radius="1"/>
    <material type="neo-hookean" shear-modulus="1 / capillary"/>
  </elastic-body>

  <pipeline base="standard"/>

  <output type="series" every="capillary / 2"/>
  <output type="frames" every="4 * capillary"/>
</simulation>
