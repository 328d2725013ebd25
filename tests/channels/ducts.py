"""Small channels, for the tests of open sides."""

PARABOLA = '<inflow side="left" velocity="6 * y * (1 - y), 0"/>'


def duct(sides=PARABOLA, x="inflow, outflow", y="wall", size="2, 1", cells=48, viscosity=0.1, end=2, scheme="automatic",
         fluid="", bodies="", stages="", outputs=""):
    return f"""<simulation format="1" name="duct">
      <domain size="{size}" cells="{cells}" x="{x}" y="{y}">{sides}</domain>
      <fluid viscosity="{viscosity}" {fluid}/>
      <time end="{end}" scheme="{scheme}"/>
      {bodies}
      <pipeline base="standard">{stages}</pipeline>
      <output type="series" every="{end} / 20"/>
      {outputs or f'<output type="frames" every="{end}"/>'}
    </simulation>"""


def block(name, x0, y0, x1, y1):
    return (f'<rigid-body name="{name}"><shape type="rectangle" center="{(x0 + x1) / 2}, {(y0 + y1) / 2}" '
            f'size="{x1 - x0}, {y1 - y0}"/><motion type="fixed"/></rigid-body>')


def disc(name, kind, attributes="", at="0.4, 0.5"):
    material = '<material type="neo-hookean" shear-modulus="20"/>' if kind == "elastic" else ""
    return (f'<{kind}-body name="{name}" {attributes}><shape type="circle" center="{at}" radius="0.18"/>{material}'
            f'</{kind}-body>')
