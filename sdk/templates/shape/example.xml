<!-- A stream starts to flow past a fixed body. -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="64"/>

  <domain origin="-1, -1" size="2, 2" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="0.01" free-stream="1, 0"/>
  <time end="1"/>

  <rigid-body name="ring" density="1">
    <shape type="@NAME@" center="-0.4, 0" radius="0.25" thickness="0.15"/>
    <motion type="fixed"/>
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
