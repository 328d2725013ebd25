<!-- A lid drives the fluid in a box. Any file with such sides takes the solver, by setting poisson.fast-solver.type. -->
<simulation format="2" name="plain-poisson">
  <domain size="1, 1" cells="48" x="wall" y="wall">
    <wall side="top" velocity="1"/>
  </domain>
  <fluid density="1" viscosity="0.01"/>
  <time end="2"/>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="poisson"><fast-solver type="plain-poisson"/></stage>
    <record/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.1"/>
  <output type="images" every="0.2"/>
</simulation>
