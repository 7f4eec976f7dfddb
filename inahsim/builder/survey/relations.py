"""Relationships to the head of a household (続柄), and the links that each allows."""

import enum
import re
from collections.abc import Mapping
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.files.words import key, keys


class Relation(enum.IntEnum):
    UNKNOWN = 0
    HEAD = enum.auto()
    SPOUSE = enum.auto()
    CHILD = enum.auto()
    STEPCHILD = enum.auto()
    CHILD_IN_LAW = enum.auto()
    GRANDCHILD = enum.auto()
    GRANDCHILD_IN_LAW = enum.auto()
    GREAT_GRANDCHILD = enum.auto()
    PARENT = enum.auto()
    STEPPARENT = enum.auto()
    PARENT_IN_LAW = enum.auto()
    GRANDPARENT = enum.auto()
    SIBLING = enum.auto()
    SIBLING_IN_LAW = enum.auto()
    NEPHEW_OR_NIECE = enum.auto()
    OTHER_RELATIVE = enum.auto()
    NON_RELATIVE = enum.auto()
    BEYOND_CHILDREN = enum.auto()  # anyone but the head, the spouse or a child


R = Relation
_WORDS: Final = {
    R.HEAD: "householder head/householder household_head head_of_household reference_person self "
    "世帯主 本人 世帯主本人 主 世帯主又は代表者",
    R.SPOUSE: "wife husband partner spouse/partner 配偶者 妻 夫 内縁の妻 内縁の夫",
    R.CHILD: "son daughter son/daughter own_child adopted_child 子 子供 子ども 息子 娘 養子 養女",
    R.STEPCHILD: "stepson stepdaughter 継子",
    R.CHILD_IN_LAW: "son_in_law daughter_in_law 嫁 婿",
    R.GRANDCHILD: "grandson granddaughter 孫",
    R.GREAT_GRANDCHILD: "曾孫 曽孫 ひ孫",
    R.PARENT: "father mother 父 母 父母 親 父親 母親 実父 実母 養父 養母",
    R.STEPPARENT: "stepfather stepmother 継父 継母",
    R.PARENT_IN_LAW: "father_in_law mother_in_law 義父 義母 義父母 舅 姑",
    R.GRANDPARENT: "grandfather grandmother 祖父 祖母 祖父母",
    R.SIBLING: "brother sister brother/sister 兄弟姉妹 兄弟 姉妹 きょうだい 兄 弟 姉 妹",
    R.SIBLING_IN_LAW: "brother_in_law sister_in_law 義兄 義弟 義姉 義妹",
    R.NEPHEW_OR_NIECE: "nephew niece nephew/niece 甥 姪 甥姪 おい めい",
    R.OTHER_RELATIVE: "other_relatives relative uncle aunt cousin 他の親族 その他の親族 その他親族 "
    "親族 縁故者 おじ おば 叔父 叔母 伯父 伯母 いとこ",
    R.NON_RELATIVE: "other_non_relatives other lodger boarder friend housemate servant その他 "
    "partner,friend,visitor 非親族 親族以外 同居人 使用人 住み込みの雇人 雇人 友人",
}
_NAMED: Final = {
    **{key(relation.name): relation for relation in R},
    **{word: relation for relation, words in _WORDS.items() for word in keys(words)},
}
# The resident register spells a path from the head, as in 子の妻.
_PATHS: Final[dict[tuple[Relation, ...], Relation]] = {
    (R.SPOUSE, R.CHILD): R.STEPCHILD,
    (R.SPOUSE, R.PARENT): R.PARENT_IN_LAW,
    (R.SPOUSE, R.SIBLING): R.SIBLING_IN_LAW,
    (R.CHILD, R.SPOUSE): R.CHILD_IN_LAW,
    (R.CHILD, R.CHILD): R.GRANDCHILD,
    (R.GRANDCHILD, R.SPOUSE): R.GRANDCHILD_IN_LAW,
    (R.GRANDCHILD, R.CHILD): R.GREAT_GRANDCHILD,
    (R.STEPCHILD, R.SPOUSE): R.CHILD_IN_LAW,
    (R.STEPCHILD, R.CHILD): R.GRANDCHILD,
    (R.PARENT, R.SPOUSE): R.STEPPARENT,
    (R.PARENT, R.PARENT): R.GRANDPARENT,
    (R.SIBLING, R.SPOUSE): R.SIBLING_IN_LAW,
    (R.SIBLING, R.CHILD): R.NEPHEW_OR_NIECE,
}
_IN_ORDER_OF_BIRTH: Final = re.compile("[長次二三四五六七八九2-9][男女]")
_CODE_OR_REMARK: Final = re.compile(r"^[0-9]+[\W_]*(?![0-9男女])|(?<=.)\(.*\)$")


def relation_named(text: str) -> Relation | None:
    name = key(_CODE_OR_REMARK.sub("", text)).removeprefix("世帯主の")
    if name in _NAMED:
        return _NAMED[name]
    if _IN_ORDER_OF_BIRTH.fullmatch(name):
        return R.CHILD
    through, sign, last = name.rpartition("の")
    if sign and (first := relation_named(through)) and (then := relation_named(last)):
        return _PATHS.get((first, then), R.OTHER_RELATIVE)
    return None


# How two members may be linked. Ages choose among those who may be; they must fit less well for
# a link that the relationships state.
NEVER: Final = 0
MAYBE: Final = 1
STATED: Final = 2


def _allowing(pairs: Mapping[tuple[Relation, Relation], int]) -> NDArray[np.int64]:
    table = np.full((len(R), len(R)), NEVER)
    for vague in (R.UNKNOWN, R.BEYOND_CHILDREN):
        table[vague, :] = table[:, vague] = MAYBE
    table[R.OTHER_RELATIVE, R.OTHER_RELATIVE] = MAYBE
    for pair, how in pairs.items():
        table[pair] = how
    return table


_COUPLES: Final = {
    (R.HEAD, R.SPOUSE): STATED,
    (R.CHILD, R.CHILD_IN_LAW): STATED,
    (R.GRANDCHILD, R.GRANDCHILD_IN_LAW): STATED,
    (R.PARENT, R.PARENT): STATED,
    (R.PARENT, R.STEPPARENT): STATED,
    (R.PARENT_IN_LAW, R.PARENT_IN_LAW): STATED,
    (R.GRANDPARENT, R.GRANDPARENT): MAYBE,
    (R.STEPCHILD, R.CHILD_IN_LAW): MAYBE,
    (R.SIBLING, R.SIBLING_IN_LAW): MAYBE,
    (R.SIBLING, R.OTHER_RELATIVE): MAYBE,
    (R.HEAD, R.BEYOND_CHILDREN): NEVER,
    (R.SPOUSE, R.BEYOND_CHILDREN): NEVER,
}
AS_SPOUSES: Final = _allowing(_COUPLES | {(b, a): how for (a, b), how in _COUPLES.items()})
# [child, parent]
AS_CHILD_AND_PARENT: Final = _allowing(
    {
        (R.CHILD, R.HEAD): STATED,
        (R.CHILD, R.SPOUSE): MAYBE,
        (R.STEPCHILD, R.SPOUSE): STATED,
        (R.HEAD, R.PARENT): STATED,
        (R.SIBLING, R.PARENT): STATED,
        (R.SPOUSE, R.PARENT_IN_LAW): STATED,
        (R.SIBLING_IN_LAW, R.PARENT_IN_LAW): MAYBE,
        (R.PARENT, R.GRANDPARENT): MAYBE,
        (R.PARENT_IN_LAW, R.GRANDPARENT): MAYBE,
        (R.GRANDCHILD, R.CHILD): MAYBE,
        (R.GRANDCHILD, R.STEPCHILD): MAYBE,
        (R.GRANDCHILD, R.CHILD_IN_LAW): MAYBE,
        (R.GREAT_GRANDCHILD, R.GRANDCHILD): MAYBE,
        (R.GREAT_GRANDCHILD, R.GRANDCHILD_IN_LAW): MAYBE,
        (R.NEPHEW_OR_NIECE, R.SIBLING): MAYBE,
        (R.NEPHEW_OR_NIECE, R.SIBLING_IN_LAW): MAYBE,
        # Surveys with no word for nephews and great-grandchildren list them so.
        (R.OTHER_RELATIVE, R.SIBLING): MAYBE,
        (R.OTHER_RELATIVE, R.GRANDCHILD): MAYBE,
        (R.CHILD, R.BEYOND_CHILDREN): NEVER,
        (R.BEYOND_CHILDREN, R.HEAD): NEVER,
        (R.BEYOND_CHILDREN, R.SPOUSE): NEVER,
    }
)
