<!-- A lid drives the fluid in a box. -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="32"/>

  <domain size="1, 1" cells="n, n" x="wall" y="wall">
    <wall side="top" velocity="1"/>
  </domain>
  <fluid density="1" viscosity="0.01"/>
  <time end="1"/>

  <pipeline base="standard">
    <stage type="poisson"><fast-solver type="@NAME@"/></stage>
  </pipeline>

  <output type="series" every="0.1"/>
  <output type="images" every="0.2"/>
</simulation>
