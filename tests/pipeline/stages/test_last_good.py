"""What stays published when data is held back."""

import pytest


def test_a_bad_test_is_held_back_and_the_rest_is_published(folders, cli):
    folders.write("50-200", power_factor=10)
    for _ in range(2):
        status, out, _ = cli(
            "run", folders.data, "--out", folders.out, "--direct", "--no-documents"
        )
        assert status == 1
        assert "50-200.csv, rows 2-9" in out
        assert list(folders.heads()) == ["32-200", "65-200"]
    assert "Nothing to do" in out


@pytest.mark.parametrize("content", [None, b"", b"\x00\x01\x02" * 100])
def test_a_spoilt_file_leaves_the_last_good_revision(published, content):
    before = published.hashes()
    published.write("50-200", head_factor=1.02, power_factor=10)
    if content is not None:
        (published.data / "50-200.csv").write_bytes(content)
    summary = published.run()
    assert summary.errors
    assert (
        "50-200: a new test is held back, so the last good revision (1) stays published."
        in summary.notices
    )
    assert (published.hashes(), published.heads()["50-200"]) == (before, 50)


def test_others_move_on_meanwhile_and_a_mended_file_is_published(published):
    published.write("50-200", power_factor=10)
    published.write("65-200", head_factor=1.02)
    published.run(documents=False)
    assert published.heads() == {"32-200": 50, "50-200": 50, "65-200": 51}
    published.write("50-200", head_factor=1.04)
    assert not published.run(documents=False).errors
    assert published.heads()["50-200"] == 52


def test_one_bad_diameter_does_not_narrow_a_published_size(published):
    before = published.hashes()
    path = published.data / "50-200.csv"
    published.write("50-200", diameters=[200])
    published.write("50-200", name="trimmed.csv", diameters=[170], power_factor=10)
    assert published.run().errors
    assert published.hashes() == before
    path.unlink()
    (published.data / "trimmed.csv").unlink()
    published.run(documents=False)
    assert "50-200" not in published.heads()


def test_wrong_size_data_leaves_the_last_good_revision(published):
    published.settings('[size."50-200"]\nmin_diameter = 300')
    summary = published.run(documents=False)
    assert "minimum diameter" in summary.errors[0]
    assert len(published.heads()) == 3


def test_nothing_is_published_from_a_folder_of_bad_tests(folders):
    folders.write("32-200", "50-200", "65-200", power_factor=10)
    summary = folders.run()
    assert (summary.release, folders.site.exists()) == (0, False)
    assert "holds no test that can be published" in summary.errors[-1]
