<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft bar swims like a jellyfish. Its muscle pulls for the share `pull` of each period, and lets go for the
     rest. -->
<simulation format="2" name="stroke">
  <parameter name="n" value="128"/>
  <parameter name="L" value="0.26"/>
  <parameter name="d" value="0.045"/>
  <control name="pull" value="0.5"/>
  <control name="period" value="2"/>

  <domain size="0.6, 0.6" cells="n" x="unbounded" y="unbounded" follow="swimmer"/>
  <fluid density="1" viscosity="1e-3"/>
  <time end="4"/>

  <elastic-body name="swimmer">
    <shape type="capsule" from="0.3 - L / 2, 0.36" to="0.3 + L / 2, 0.36" radius="d / 2"/>
    <material type="neo-hookean" shear-modulus="1"/>
    <activation type="bending" center="0.3, 0.36" strength="ln(1.5) / (0.35 * d)"
                signal="sin(pi / 2 * min(mod(t / period, 1) / pull, (1 - mod(t / period, 1)) / (1 - pull)))^2">
      <shape type="capsule" from="0.3 - 0.28 * L, 0.36" to="0.3 + 0.28 * L, 0.36" radius="0.35 * d"/>
    </activation>
  </elastic-body>

  <pipeline base="standard"/>

  <output type="series" every="0.1"/>
</simulation>
