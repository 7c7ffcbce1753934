"""Follows docs/tutorial.md, and checks what it says will happen. Other tests draw its pictures."""
import re
import shlex

import h5py
import pytest


@pytest.mark.not_sanitized
def test_the_tutorial_leads_from_chatter_to_a_stable_cut(milldyn, root):
    said = {}
    text = (root / "docs" / "tutorial.md").read_text()
    for language, block in re.findall(r"```(\w*)\n(.*?)```", text, re.S):
        if not language:
            milldyn.write(block, "job.cfg")
            continue
        for program, *words in map(shlex.split, block.splitlines()):
            if program == "milldyn":
                said.setdefault(words[0], []).append(milldyn(*words).stdout)
            else:
                assert (milldyn.folder / words[0]).exists()
    assert re.search(r"roughing +material +chip_load +deflection", said["recommend"][0])
    example = (root / "configs" / "shop-job.cfg").read_text()
    assert re.sub("^#.*\n", "", example, flags=re.M) in text
    assert [answer.split()[0] for answer in said["run"]] == ["CHATTER", "STABLE:"]
    assert re.search(r"^ +14400 +(7\.[5-9]|8\.0)", said["lobes"][0], re.M)
    with h5py.File(milldyn.folder / "results" / "calibration.h5") as file:
        assert file["summary/ktc_mpa"][()] == pytest.approx(800, rel=0.01)
        assert file["summary/runout_radial_um"][:] == pytest.approx([6, -6], abs=0.2)
