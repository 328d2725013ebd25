<!-- Taylor-Green vortices, whose peak vorticity decays as 2 exp(-2 mu t). -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="64"/>

  <domain size="2 * pi, 2 * pi" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.1" vorticity="2 * sin(x) * sin(y)"/>
  <time end="1"/>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="poisson"/>
    <record/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="@NAME@" every="0.05"/>
</simulation>
