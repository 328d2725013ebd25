<?xml version="1.0" encoding="UTF-8"?>
<!-- A cylinder, 1% denser than water, sinks and sheds vortices, and the grid follows it. The units are SI.
     It ends up at about 25 mm/s. -->
<simulation format="2" name="falling-cylinder">
  <parameter name="n" value="192"/>
  <parameter name="D" value="0.005"/>

  <domain origin="-3 * D, -1.5 * D" size="6 * D, 16 * D" cells="n, 8 * n / 3" x="unbounded" y="unbounded"
          follow="cylinder"/>
  <!-- A weak pair of vortices breaks the symmetry. -->
  <fluid density="996" viscosity="996 * 8e-7" gravity="0, -9.81"
         vorticity="2 * exp(-((x - D)^2 + y^2) / (0.2 * D)^2) - 2 * exp(-((x - D)^2 + (y + D)^2) / (0.2 * D)^2)"/>
  <time end="16"/>

  <rigid-body name="cylinder" density="1005.96">
    <shape type="circle" center="0, 0" radius="D / 2"/>
  </rigid-body>

  <pipeline>
    <stage type="projection"/>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="body-force"/>
    <stage type="poisson"/>
    <record/>
    <stage type="outflow" side="top" width="3 * D"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.02"/>
  <output type="frames" every="4"/>
  <output type="images" every="0.2"/>
</simulation>
