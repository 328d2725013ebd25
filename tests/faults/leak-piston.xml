<!-- A thin piston fills a periodic channel. -->
<simulation format="1">
  <parameter name="n" value="128"/>
  <parameter name="nu" value="0.01"/>
  <parameter name="w" value="0.1"/>
  <domain size="4, 1" cells="n" x="periodic" y="wall"/>
  <fluid viscosity="nu"/>
  <time end="2"/>
  <rigid-body name="b">
    <shape type="rectangle" center="1,0.5" size="w,1.2"/>
    <motion type="prescribed" displacement="0.25*t^2,0"/>
  </rigid-body>
  <repeat index="i" count="32">
    <probe name="p{i}" at="3.5,(i+0.5)/32"/>
  </repeat>
  <pipeline>
    <stage type="poisson"/>
    <stage type="penalization"/>
    <record/>
    <stage type="stress"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.1"/>
</simulation>
