<?xml version="1.0" encoding="UTF-8"?>
<!-- A cylinder on a spring swings across a stream at Re = 150, driven by the vortices that it sheds. Its mass is
     2 rho D^2, and the reduced speed is U / (f D), where f is its frequency in a vacuum. Try values from 3 to 8. -->
<simulation format="2" name="spring-cylinder">
  <parameter name="n" value="384"/>
  <parameter name="reduced_speed" value="4"/>

  <!-- There are n / 12 cells a diameter. -->
  <domain origin="-1.5, -4" size="24, 8" cells="2 * n, 2 * n / 3" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="1 / 150" free-stream="1, 0"/>
  <time end="80"/>

  <rigid-body name="cylinder" density="8 / pi">
    <shape type="circle" center="0, 0" radius="0.5"/>
    <!-- The spring starts stretched, which breaks the symmetry. -->
    <motion type="spring" stiffness="2 * (2 * pi / reduced_speed)^2" rest="0, 0.2" locked="x, angle" velocity="0, 0"/>
  </rigid-body>

  <pipeline>
    <stage type="projection"/>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <!-- The lift drives the swing, and needs a zone of two wavelengths of the street, 10 diameters behind. -->
    <stage type="outflow" side="right" width="12"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="20"/>
  <output type="images" every="1"/>
</simulation>
