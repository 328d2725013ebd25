<?xml version="1.0" encoding="UTF-8"?>
<!-- The flag of Turek and Hron, clamped in its cylinder, sags under 2000 N/m^3 and comes to rest. The units are SI.
     Their solid is compressible, and has the bending stiffness of ours at 1.2 times the modulus. G = 0.5e6 is their
     case CSM1, and 2e6 is CSM2. The viscosity only brings it to rest, and with less it rings. -->
<simulation format="2" name="cantilever">
  <parameter name="across" value="8"/>
  <parameter name="G" value="0.5e6"/>
  <parameter name="viscosity" value="sqrt(G) / 400"/>

  <domain origin="0.13, 0.06" size="0.54, 0.24" cells="27 * across" x="slip-wall" y="slip-wall"/>
  <fluid density="1000" viscosity="viscosity" gravity="0, -2"/>
  <time end="6400 / sqrt(G)"/>

  <rigid-body name="clamp">
    <shape type="circle" center="0.2, 0.2" radius="0.05"/>
    <motion type="fixed"/>
  </rigid-body>
  <elastic-body name="flag" density="2000">
    <shape type="rectangle" center="0.41, 0.2" size="0.38, 0.02"/>
    <material type="neo-hookean" shear-modulus="G / 1.2"/>
  </elastic-body>
  <probe name="tip" body="flag" at="0.6, 0.2"/>

  <pipeline base="standard"/>

  <output type="series" every="0.05"/>
  <output type="frames" every="4"/>
</simulation>
