<!-- A slow flow is driven over a fixed floor whose waves run on across the periodic seam. -->
<simulation format="1">
  <parameter name="height" value="0.05"/>
  <domain size="2, 1" cells="128" x="periodic" y="wall"/>
  <fluid viscosity="1"/>
  <time end="1"/>
  <rigid-body name="floor">
    <shape type="expression" from="0, -0.1" to="2, 0.4" distance="y - 0.25 - height * cos(2 * pi * x + 1)"/>
    <motion type="fixed"/>
  </rigid-body>
  <repeat index="k" count="8">
    <probe name="p{k}" at="k / 8, 0.75"/>
  </repeat>
  <pipeline base="standard">
    <stage type="forcing" force="1, 0"/>
  </pipeline>
  <output type="series" every="0.1"/>
</simulation>
