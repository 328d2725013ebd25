<?xml version="1.0" encoding="UTF-8"?>
<!-- A hot cylinder in a stream sheds vortices. With D = U = 1, Cd = 2 cylinder.fx and Nu = Re Pr heat_flux / pi.
     The grid only has to hold the vorticity; the flow around it reaches to infinity. -->
<simulation format="2" name="cylinder">
  <parameter name="n" value="768"/>
  <parameter name="reynolds" value="200"/>
  <parameter name="prandtl" value="0.7"/>

  <domain origin="-1, -3" size="24, 6" cells="n, n / 4" x="unbounded" y="unbounded"/>
  <!-- A brief gust from the side breaks the symmetry. -->
  <fluid density="1" viscosity="1 / reynolds" free-stream="1, 0.3 * exp(-(t - 4)^2)"/>
  <time end="80"/>

  <rigid-body name="cylinder">
    <shape type="circle" center="0, 0" radius="0.5"/>
    <motion type="fixed"/>
  </rigid-body>

  <pipeline>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="heat" diffusivity="1 / (reynolds * prandtl)">
      <held body="cylinder" temperature="1"/>
    </stage>
    <stage type="poisson"/>
    <record/>
    <!-- A zone of under two wavelengths of the street would take 15% off the lift. -->
    <stage type="outflow" side="right" width="12"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.1"/>
  <output type="frames" every="10" fields="temperature"/>
  <output type="images" every="1"/>
</simulation>
