"""The file of docs/first-simulation.md does what the page says."""
import re

from vfsi_host import SOURCE_DIR, run


def test_the_blob_slides_off_the_post_to_the_left_and_reaches_the_floor(tmp_path):
    page = (SOURCE_DIR / "docs" / "first-simulation.md").read_text(encoding="utf-8")
    result = run(re.search(r"```xml\n(.*?)```", page, re.DOTALL)[1], tmp_path)
    beside_the_post = abs(result.series["blob.y"] - 0.7).argmin()
    assert result.series["blob.x"][beside_the_post] < 0.4 and result.series["blob.y"][-1] < 0.25
    assert result.stderr == "" and (result.folder / "report.html").exists()
