<!-- A cylinder heaves in still fluid. -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="64"/>

  <domain origin="-1, -1" size="2, 2" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="0.01"/>
  <time end="1" max-step="0.01"/>

  <rigid-body name="cylinder" density="1">
    <shape type="circle" center="0, 0" radius="0.25"/>
    <motion type="@NAME@" amplitude="0.1" angular-frequency="2 * pi"/>
  </rigid-body>

  <pipeline>
    <stage type="projection"/>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="poisson"/>
    <record/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="images" every="0.1"/>
</simulation>
