import pytest

from select_proposals import select


def proposal(lemma: str, grammemes: str, forms: str, confidence: str = "0.99") -> dict[str, str]:
    evidence = ", ".join(f"{form} 10" for form in forms.split())
    return {"lemma": lemma, "like": "образец", "class": grammemes, "confidence": confidence, "evidence": evidence}


@pytest.mark.parametrize(
    ("row", "is_kept"),
    [
        (proposal("токсичность", "NOUN,inan,femn", "токсичность токсичности"), True),
        (proposal("токсичность", "NOUN,inan,femn", "токсичность токсичности", confidence="0.6"), False),
        (proposal("Ковалёв", "NOUN,anim,masc,Sgtm,Surn", "ковалев ковалеву"), True),
        # Nothing in its spelling shows whether this is a name or a common noun.
        (proposal("брок", "NOUN,inan,masc", "брок брока броку"), False),
        (proposal("тельственный", "ADJF", "тельственный тельственного"), False),
        (proposal("нехватать", "INFN,impf,intr", "нехватать нехватает"), False),
        (proposal("землятресение", "NOUN,inan,neut", "землятресение землятресения"), False),
    ],
)
def test_only_reliable_proposals_are_kept(row, is_kept):
    kept = [f"{row['lemma']}\tобразец\n"] if is_kept else []
    assert list(select([row], {"землятресение"})) == ["lemma\tlike\n", *kept]
