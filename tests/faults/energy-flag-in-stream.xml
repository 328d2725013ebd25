<!-- A stiff flag behind a cylinder meets a slow stream. -->
<simulation format="1">
  <parameter name="n" value="240"/>
  <domain origin="0.1,0.1" size="0.6, 0.2" cells="n"/>
  <fluid density="1000" viscosity="1" free-stream="0.2*tanh(t),0"/>
  <time end="1.2"/>
  <rigid-body name="c">
    <shape type="circle" center="0.2,0.2" radius="0.05"/>
    <motion type="fixed"/>
  </rigid-body>
  <elastic-body name="flag">
    <shape type="rectangle" center="0.4,0.2" size="0.4,0.02"/>
    <material type="neo-hookean" shear-modulus="0.5e6"/>
  </elastic-body>
  <probe name="A" body="flag" at="0.6,0.2"/>
  <pipeline>
    <stage type="poisson"/>
    <stage type="penalization"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="stress"/>
    <stage type="outflow" width="0.07"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.02"/>
</simulation>
