<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft foil, whose outline is read from foil.dat, is heaved across a stream by a rigid spar in its nose. Its tail
     lags behind the spar. Try other values of the stiffness G and of the Strouhal number. -->
<simulation format="2" name="foil">
  <parameter name="n" value="320"/>
  <parameter name="G" value="60"/>
  <parameter name="reynolds" value="500"/>
  <parameter name="strouhal" value="0.3"/>
  <parameter name="amplitude" value="0.2"/>
  <parameter name="frequency" value="strouhal / (2 * amplitude)"/>

  <domain origin="-0.25, -0.75" size="3, 1.5" cells="n, n / 2" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="1 / reynolds" free-stream="1, 0"/>
  <time end="3 / frequency"/>

  <elastic-body name="foil" density="1">
    <shape type="polygon" file="foil.dat"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>
  <rigid-body name="spar" density="1">
    <shape type="capsule" from="0.1, 0" to="0.25, 0" radius="0.04"/>
    <motion type="prescribed" displacement="0, amplitude * sin(2 * pi * frequency * t) * tanh(2 * frequency * t)"/>
  </rigid-body>
  <probe name="tail" body="foil" at="0.88, 0"/>

  <pipeline>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="outflow" side="right" width="0.5"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.02 / frequency"/>
  <output type="frames" every="0.5 / frequency"/>
  <output type="images" every="0.04 / frequency" size="800"/>
</simulation>
