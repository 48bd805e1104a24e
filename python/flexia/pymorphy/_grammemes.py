"""OpenCorpora's grammemes, with their Cyrillic names."""


def _names(table: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in table.split())


PARTS_OF_SPEECH = _names("""
    NOUN=СУЩ ADJF=ПРИЛ ADJS=КР_ПРИЛ COMP=КОМП VERB=ГЛ INFN=ИНФ PRTF=ПРИЧ PRTS=КР_ПРИЧ GRND=ДЕЕПР NUMR=ЧИСЛ ADVB=Н
    NPRO=МС PRED=ПРЕДК PREP=ПР CONJ=СОЮЗ PRCL=ЧАСТ INTJ=МЕЖД
""")
ANIMACY = _names("anim=од inan=неод")
GENDERS = _names("masc=мр femn=жр neut=ср")
NUMBERS = _names("sing=ед plur=мн")
CASES = _names("nomn=им gent=рд datv=дт accs=вн ablt=тв loct=пр voct=зв gen1=рд1 gen2=рд2 acc2=вн2 loc1=пр1 loc2=пр2")
ASPECTS = _names("perf=сов impf=несов")
TRANSITIVITY = _names("tran=перех intr=неперех")
PERSONS = _names("1per=1л 2per=2л 3per=3л")
TENSES = _names("pres=наст past=прош futr=буд")
MOODS = _names("indc=изъяв impr=повел")
INVOLVEMENT = _names("incl=вкл excl=выкл")
VOICES = _names("actv=действ pssv=страд")

# The grammemes of a category exclude each other.
CATEGORIES = (
    PARTS_OF_SPEECH,
    ANIMACY,
    GENDERS,
    NUMBERS,
    CASES,
    ASPECTS,
    TRANSITIVITY,
    PERSONS,
    TENSES,
    MOODS,
    INVOLVEMENT,
    VOICES,
)

_CATEGORY_NAMES = _names("""
    POST=ЧР ANim=Од-неод GNdr=хр NMbr=Число CAse=Падеж ASpc=Вид TRns=Перех PErs=Лицо TEns=Время MOod=Накл INvl=Совм
    VOic=Залог
""")
_TOKENS = _names("LATN=ЛАТ PNCT=ЗПР NUMB=ЧИСЛО intg=цел real=вещ ROMN=РИМ UNKN=НЕИЗВ")
_LEXICAL = _names("""
    ms-f=мж Ms-f=ор Sgtm=sg Pltm=pl Fixd=0 Inmx=не/одуш? Abbr=аббр Init=иниц Name=имя Surn=фам Patr=отч Geox=гео
    Orgn=орг Trad=tm Subx=субст? Adjx=прил? Prdx=предк? Supr=превосх Qual=кач Apro=мест-п Anum=числ-п Poss=притяж
    Impe=безл Impx=безл? Mult=мног Refl=возвр Ques=вопр Dmns=указ Prnt=вводн Coll=собир Anph=анаф
""")
_VARIANTS = _names("""
    Infr=разг Slng=жарг Arch=арх Litr=лит Erro=опеч Dist=искаж Hypo=гипот Cmp2=сравн2 Coun=счетн Fimp=*несов
    Af-p=*предл Vpre=в_предл V-ey=*ею V-oy=*ою V-ej=*ей V-be=*ье V-en=*енен V-ie=*ие V-bi=*ьи V-sh=*ши
""")

CYRILLIC = {
    latin: cyrillic
    for table in (*CATEGORIES, _CATEGORY_NAMES, _TOKENS, _LEXICAL, _VARIANTS)
    for latin, cyrillic in table.items()
}


def _displaced() -> dict[str, frozenset[str]]:
    displaced = {grammeme: frozenset(category) - {grammeme} for category in CATEGORIES for grammeme in category}
    # Adjectives and verbs have no gender in the plural.
    displaced["plur"] |= {*GENDERS, "GNdr", "ms-f"}
    displaced["ms-f"] = frozenset(GENDERS)
    return displaced


# For each grammeme, those that a form loses when it is inflected for that grammeme.
DISPLACED = _displaced()
