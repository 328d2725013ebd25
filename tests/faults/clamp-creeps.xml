<!-- A beam on a pin within it bears a steady load. -->
<simulation format="1">
  <parameter name="n" value="60"/>
  <parameter name="G" value="100"/>
  <parameter name="pin" value="1"/>
  <parameter name="g" value="0.2"/>
  <parameter name="T" value="0.15"/>
  <domain origin="-0.375,-0.5" size="1.5, 1" cells="n" x="wall" y="wall"/>
  <fluid density="1" viscosity="0.02"/>
  <time end="18"/>
  <repeat index="k" count="pin">
    <rigid-body name="c">
      <shape type="rectangle" center="-0.1,0" size="0.14,0.09"/>
      <motion type="fixed"/>
    </rigid-body>
  </repeat>
  <elastic-body name="flag">
    <shape type="rectangle" center="0.3,0" size="1,T"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>
  <probe name="A" body="flag" at="0.79,0"/>
  <pipeline>
    <stage type="poisson"/>
    <stage type="penalization"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="tether">
      <repeat index="k" count="1-pin">
        <anchor body="flag" center="-0.1,0" radius="0.11"/>
      </repeat>
    </stage>
    <stage type="forcing" force="0, -g*(x&gt;0)*(0.8&gt;x)*(T/2&gt;abs(y))"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="body-force"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.05"/>
</simulation>
