<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft, insulated flag flaps in the wake of a hot cylinder, at Re = 200 and Pr = 1. Try cauchy = 1.6 and 3.2.
     Its anchor is one diameter behind the cylinder's centre. With flags = 0 the cylinder stands alone. -->
<simulation format="2" name="flag">
  <parameter name="n" value="384"/>
  <parameter name="cauchy" value="3.2"/>
  <parameter name="flags" value="1"/>
  <parameter name="D" value="0.06"/>
  <parameter name="V" value="4"/>
  <parameter name="mu" value="V * D / 200"/>
  <parameter name="root" value="0.1 + D"/>

  <domain origin="0, 0.3125" size="1, 0.375" cells="n, 3 * n / 8" x="unbounded" y="unbounded"/>
  <!-- The stream sets in gently, lest it yank the flag, and a brief gust from the side breaks the symmetry. -->
  <fluid density="1" viscosity="mu" free-stream="V * tanh(t * V / D / 15), 0.3 * V * exp(-(t * V / D - 25)^2)"/>
  <time end="330 * D / V"/>

  <rigid-body name="cylinder">
    <shape type="circle" center="0.1, 0.5" radius="D / 2"/>
    <motion type="fixed"/>
  </rigid-body>
  <repeat index="k" count="flags">
    <elastic-body name="flag">
      <shape type="capsule" from="root, 0.5" to="root + 0.135, 0.5" radius="0.012"/>
      <material type="neo-hookean" shear-modulus="V^2 / cauchy"/>
    </elastic-body>
    <probe name="tip" body="flag" at="root + 0.135, 0.5"/>
  </repeat>

  <pipeline>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="heat" diffusivity="mu">
      <held body="cylinder" temperature="10"/>
      <repeat index="k" count="flags">
        <insulated body="flag"/>
      </repeat>
    </stage>
    <stage type="body-force"/>
    <stage type="tether">
      <repeat index="k" count="flags">
        <anchor body="flag" center="root, 0.5" radius="0.006"/>
      </repeat>
    </stage>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="outflow" side="right" width="3 * D"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.2 * D / V"/>
  <output type="frames" every="33 * D / V" fields="temperature"/>
  <output type="images" every="3 * D / V"/>
</simulation>
