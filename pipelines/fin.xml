<?xml version="1.0" encoding="UTF-8"?>
<!-- A silicone fin, 6 cm long, is heaved by a rigid grip in a stream of water. The units are SI. The grip bears the
     fin's load too, so the thrust is -grip.fx. -->
<simulation format="2" name="fin">
  <parameter name="n" value="384"/>

  <domain origin="-0.05, -0.075" size="0.3, 0.15" cells="n" x="unbounded" y="unbounded"/>
  <fluid density="1000" viscosity="1e-3" free-stream="0.05, 0"/>
  <time end="2"/>

  <rigid-body name="grip">
    <shape type="circle" center="0, 0" radius="0.006"/>
    <motion type="prescribed" displacement="0, 0.01 * sin(2 * pi * t) * tanh(t)"/>
  </rigid-body>
  <elastic-body name="fin" density="1030">
    <shape type="capsule" from="0, 0" to="0.06, 0" radius="0.0025"/>
    <material type="neo-hookean" shear-modulus="4e5"/>
  </elastic-body>
  <probe name="tip" body="fin" at="0.06, 0"/>

  <pipeline base="standard"/>

  <output type="series" every="0.01"/>
  <output type="frames" every="0.5"/>
  <output type="images" every="0.04"/>
</simulation>
