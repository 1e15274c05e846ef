from tests.support.allocations import Band


def test_name_typed_into_a_link_does_not_gain_the_imported_persons_row(fest):
    Band(fest).manager().add("Ada Quill, ada@example.org")
    [typed] = fest.all("participants")
    assert (typed["name"], typed["email"]) == ("Ada Quill", "ada@example.org")
    crew = "Name,Email,Section\nAda Quill,ada@example.org,Security\n"
    assert fest.import_list(crew)["created"] == 1
    assert fest.import_list(crew)["unchanged"] == 1
    assert fest.get(f"participants/{typed['id']}")["group_ids"] == typed["group_ids"]
    assert fest.import_list(fest.get("exports/participants.csv").content)["unchanged"] == 2
