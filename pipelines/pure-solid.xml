<?xml version="1.0" encoding="UTF-8"?>
<!-- A manufactured solution. A neo-Hookean solid (rho = G = 1) fills the box, and is forced so that its vorticity is
     w sin(k t) sin(k x) sin(k y). The force is its inertia less its elastic force, which is a series in the strain
     s = w (1 - cos(k t)) / (2 k). The terms that are left out are below 1e-8 of the first. -->
<simulation format="2" name="pure-solid">
  <parameter name="n" value="128"/>
  <parameter name="w" value="0.05"/>
  <parameter name="k" value="2 * pi"/>
  <parameter name="s" value="w / (2 * k)"/>

  <domain size="1, 1" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0"/>
  <time end="0.3"/>

  <elastic-body name="solid">
    <shape type="everywhere"/>
    <material type="neo-hookean" shear-modulus="1"/>
  </elastic-body>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="forcing" force="
        (w * cos(k*t) / 2 + w * (1 - cos(k*t)) + k * (s - s * cos(k*t))^3 / 3) * sin(k*x) * cos(k*y),
       -(w * cos(k*t) / 2 + w * (1 - cos(k*t)) + k * (s - s * cos(k*t))^3 / 3) * cos(k*x) * sin(k*y)"/>
    <stage type="forcing" force="
        k * (s - s * cos(k*t))^3 / 30 * (3 * sin(k*x) * cos(3*k*y) + sin(3*k*x) * cos(k*y)),
       -k * (s - s * cos(k*t))^3 / 30 * (cos(k*x) * sin(3*k*y) + 3 * cos(3*k*x) * sin(k*y))"/>
    <stage type="body-force"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="0.3"/>
  <output type="images" every="0.05"/>
</simulation>
