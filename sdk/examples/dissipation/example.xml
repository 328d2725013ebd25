<!-- Taylor-Green vortices decay. Their kinetic energy and the heat add up to a constant. -->
<simulation format="2" name="dissipation">
  <parameter name="n" value="64"/>

  <domain size="2 * pi, 2 * pi" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.1" vorticity="2 * sin(x) * sin(y)"/>
  <time end="1"/>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="poisson"/>
    <record/>
    <stage type="dissipation"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="0.5" fields="dissipated"/>
</simulation>
