"""Take the word lists in graphgen_cli/properties/words from Faker.

The lists are frozen, since a change would change every seed's data. This shows how they were made.
"""

from importlib.metadata import distribution
from pathlib import Path

from faker.providers.address import en_US as address
from faker.providers.company import en_US as company
from faker.providers.lorem import en_US as lorem
from faker.providers.person import en_US as person

VERSION = "40.83.0"
FOLDER = Path(__file__).parent.parent / "graphgen_cli/properties/words"


def main() -> None:
    faker = distribution("faker")
    if faker.version != VERSION:
        raise SystemExit(f"The lists are those of Faker {VERSION}, and {faker.version} is installed.")
    lists = {
        "first_names": person.Provider.first_names,
        "last_names": person.Provider.last_names,
        "countries": address.Provider.countries,
        "city_prefixes": address.Provider.city_prefixes,
        "city_suffixes": address.Provider.city_suffixes,
        "company_suffixes": company.Provider.company_suffixes,
        "words": lorem.Provider.word_list,
    }
    for name, words in lists.items():
        # No two differ in case alone, so they stay distinct in an email address.
        distinct = sorted({word.lower(): word for word in words}.values())
        (FOLDER / f"{name}.txt").write_text("".join(f"{word}\n" for word in distinct), "utf-8")
    notice = f"The lists in this folder are from Faker {VERSION}, under its licence:\n\n"
    (FOLDER / "LICENSE").write_text(notice + str(faker.read_text("licenses/LICENSE.txt")), "utf-8")


if __name__ == "__main__":
    main()
