<?xml version="1.0" encoding="UTF-8"?>
<!-- Turek and Hron's flag behind a cylinder in a channel, in SI units: their cases FSI1, FSI2 and FSI3. Their solid is
     compressible, and has the bending stiffness of ours at 1.2 times the modulus. The cylinder is the flag's clamp, so
     its load is that on both, less what swings the flag. `across` is the number of cells in the flag's thickness. -->
<simulation format="2" name="turek-hron">
  <parameter name="fsi" value="3"/>
  <parameter name="across" value="10"/>
  <parameter name="U" value="fsi == 1 ? 0.2 : fsi - 1"/>

  <domain size="2.5, 0.41" cells="125 * across" x="inflow, outflow" y="wall">
    <inflow side="left" velocity="6 * U * y * (0.41 - y) / 0.41^2 * (1 - cos(pi * min(t, 2) / 2)) / 2, 0"/>
  </domain>
  <fluid density="1000" viscosity="1"/>
  <time end="fsi == 2 ? 14 : 8"/>

  <rigid-body name="cylinder">
    <shape type="circle" center="0.2, 0.2" radius="0.05"/>
    <motion type="fixed"/>
  </rigid-body>
  <elastic-body name="flag" density="fsi == 2 ? 10000 : 1000" viscosity="0">
    <shape type="rectangle" center="0.41, 0.2" size="0.38, 0.02"/>
    <material type="neo-hookean" shear-modulus="(fsi == 3 ? 2e6 : 0.5e6) / 1.2"/>
  </elastic-body>
  <probe name="tip" body="flag" at="0.6, 0.2"/>

  <pipeline base="standard"/>

  <output type="series" every="0.005"/>
  <output type="frames" every="2"/>
  <output type="images" every="0.1" size="1000"/>
</simulation>
