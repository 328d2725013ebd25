<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft disc is squeezed by a passing flow, and then rings in the mode that turns it into an ellipse. -->
<simulation format="2" name="ringing-disc">
  <parameter name="n" value="120"/>

  <domain origin="-3, -3" size="6, 6" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="0.02" vorticity="0.02 * x * y * exp(-2 * (x^2 + y^2))"/>
  <time end="16"/>

  <elastic-body name="disc">
    <shape type="circle" center="0, 0" radius="1"/>
    <material type="neo-hookean" shear-modulus="1"/>
  </elastic-body>
  <probe name="rim" body="disc" at="0.8, 0"/>

  <pipeline base="standard"/>

  <output type="series" every="0.05"/>
  <output type="frames" every="4"/>
</simulation>
