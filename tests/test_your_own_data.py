"""The last chapter runs on other files with nothing changed but its path."""

import matplotlib
import pytest
from notebooks import cells

FILES = {
    "field data": "hours,status\n45,0\n90,1\n120,0\n300,1\n310,1\n420,1\n800,0\n",
    "ties and a zero": "days\n" + "0\n1\n1\n7\n30\n" * 120,
    "no failures": "time\n100+\n250+\n",
    "one failure": "time\n100\n250+\n",
    "groups": "time,lot\n5,a\n9,a\n30,a\n4,b\n8+,b\n",
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_it_reaches_a_summary(content, tmp_path, capsys):
    path = tmp_path / "mine.csv"
    path.write_text(content)
    namespace = {}
    with matplotlib.rc_context():
        for cell in cells("13-your-own-data", "code"):
            source = cell.source.replace("eb.datasets.example_file", repr(str(path)))
            exec(source.replace("plt.show()", "plt.gcf().canvas.draw()"), namespace)
            if "eb.report" in source:
                break
    assert namespace["PATH"] == str(path)
    assert "The B10 life" in capsys.readouterr().out
