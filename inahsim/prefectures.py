"""Japan's prefectures, by the names under which files and users know them."""

import re
import unicodedata
from typing import Final

# In the order of their JIS codes, from 1 to 47.
JAPANESE: Final = {
    "Hokkaido": "北海道",
    "Aomori": "青森県",
    "Iwate": "岩手県",
    "Miyagi": "宮城県",
    "Akita": "秋田県",
    "Yamagata": "山形県",
    "Fukushima": "福島県",
    "Ibaraki": "茨城県",
    "Tochigi": "栃木県",
    "Gunma": "群馬県",
    "Saitama": "埼玉県",
    "Chiba": "千葉県",
    "Tokyo": "東京都",
    "Kanagawa": "神奈川県",
    "Niigata": "新潟県",
    "Toyama": "富山県",
    "Ishikawa": "石川県",
    "Fukui": "福井県",
    "Yamanashi": "山梨県",
    "Nagano": "長野県",
    "Gifu": "岐阜県",
    "Shizuoka": "静岡県",
    "Aichi": "愛知県",
    "Mie": "三重県",
    "Shiga": "滋賀県",
    "Kyoto": "京都府",
    "Osaka": "大阪府",
    "Hyogo": "兵庫県",
    "Nara": "奈良県",
    "Wakayama": "和歌山県",
    "Tottori": "鳥取県",
    "Shimane": "島根県",
    "Okayama": "岡山県",
    "Hiroshima": "広島県",
    "Yamaguchi": "山口県",
    "Tokushima": "徳島県",
    "Kagawa": "香川県",
    "Ehime": "愛媛県",
    "Kochi": "高知県",
    "Fukuoka": "福岡県",
    "Saga": "佐賀県",
    "Nagasaki": "長崎県",
    "Kumamoto": "熊本県",
    "Oita": "大分県",
    "Miyazaki": "宮崎県",
    "Kagoshima": "鹿児島県",
    "Okinawa": "沖縄県",
}
NAMES: Final = tuple(JAPANESE)
_SPELLINGS: Final = {
    spelling: name
    for name, japanese in JAPANESE.items()
    for spelling in (name.casefold(), japanese, japanese if name == "Hokkaido" else japanese[:-1])
}
_DECORATED: Final = re.compile(
    r"(?:(?P<code>[0-9]{1,2})(?:000[0-9]?)?[ _:.-]*)?(?P<name>.+?)(?:[ -](?:ken|fu|to|prefecture))?"
)


def find(text: str) -> str | None:
    """The English name of the prefecture written as Akita, Akita-ken, 秋田県, 秋田 or 05 秋田県."""
    letters = unicodedata.normalize("NFKD", text).strip().casefold()
    found = _DECORATED.fullmatch("".join(c for c in letters if not unicodedata.combining(c)))
    if found is None:
        return None
    name = _SPELLINGS.get(found["name"].replace(" ", ""))
    is_coded_so = name and (not found["code"] or int(found["code"]) == NAMES.index(name) + 1)
    return name if is_coded_so else None
