<!-- A dense beam hangs from a rigid block. -->
<simulation format="1">
  <parameter name="n" value="96"/>
  <parameter name="G" value="100"/>
  <parameter name="pin" value="1"/>
  <parameter name="g" value="0.2"/>
  <parameter name="T" value="0.125"/>
  <domain origin="-0.375,-0.5" size="1.5, 1" cells="n" x="wall" y="wall"/>
  <fluid density="1" viscosity="0.02" gravity="0,-g"/>
  <time end="6"/>
  <repeat index="k" count="pin">
    <rigid-body name="c">
      <shape type="rectangle" center="-0.125,0" size="0.25,0.3"/>
      <motion type="fixed"/>
    </rigid-body>
  </repeat>
  <elastic-body name="flag" density="2">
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
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="body-force"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.05"/>
</simulation>
