<?xml version="1.0" encoding="UTF-8"?>
<!-- A cylinder of radius a shakes to and fro, and drives a steady flow: streamfunction_mean, in the last frame.
     With ericksen = 0 it is rigid. With 0.000625, 0.00125 or 0.0025 it is soft, and a pin at its centre shakes it. -->
<simulation format="2" name="streaming">
  <parameter name="n" value="192"/>
  <parameter name="ericksen" value="0"/>
  <parameter name="layer" value="0.126"/> <!-- sqrt(nu / omega) / a -->
  <parameter name="periods" value="60"/>
  <parameter name="a" value="0.125"/>
  <parameter name="amplitude" value="0.1 * a"/>
  <parameter name="omega" value="32 * pi"/>
  <parameter name="T" value="2 * pi / omega"/>
  <parameter name="mu" value="omega * (layer * a)^2"/>
  <parameter name="soft" value="ericksen > 0"/>

  <domain origin="-0.75, -0.75" size="1.5, 1.5" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="mu"/>
  <time end="periods * T"/>

  <rigid-body name="core">
    <shape type="circle" center="0, 0" radius="soft ? 0.2 * a : a"/>
    <motion type="prescribed" displacement="amplitude * sin(omega * t) * tanh(t / T)^2, 0"/>
  </rigid-body>
  <repeat index="k" count="soft">
    <elastic-body name="cylinder">
      <shape type="circle" center="0, 0" radius="a"/>
      <material type="neo-hookean" shear-modulus="mu * amplitude * omega / (ericksen * a)"/>
    </elastic-body>
  </repeat>

  <pipeline>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="average" field="streamfunction" from="(periods - 2) * T"/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="T / 8"/>
  <output type="frames" every="periods * T" fields="streamfunction_mean"/>
  <output type="images" every="T * 9 / 8"/>
</simulation>
