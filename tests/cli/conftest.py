import pytest

from asymlearn._cli.main import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Save some text as data.csv and fit it. Return the exit status, the output and the errors."""
    monkeypatch.chdir(tmp_path)

    def run(content, *options):
        (tmp_path / "data.csv").write_text(content, encoding="utf-8")
        return main(["fit", "data.csv", *options]), *capsys.readouterr()

    return run
