"""Made-up statements of loans, written from e-nettet's schema alone. No real one is public."""

from xml.etree.ElementTree import Element, SubElement, tostring

DEBTOR = "Opdigtet Efternavn"


def _add(parent, tag, attributes):
    return SubElement(
        parent, tag, {name: str(value) for name, value in attributes.items() if value is not None}
    )


def loan(**changes):
    """The worked example's cash loan. Each keyword changes the attributes of the element that it names.

    At 7.9 % a year, 512,217 kr is repaid in 110 quarters by 10,116 kr of interest and 1,332 of repayment.
    """
    elements = {
        "LAANOP": {
            **{"Laaneidentifikation": "0001", "Kreditorbetegnelse": "N", "Laanetype": "K"},
            **{"Debitor_terminsantal": 4, "Debitor_opkraevningsterminer": 4, "Kursgevinst_omfattet": "Nej"},
            **{"Haeftelsestype": "OH", "Indfries_ved_ejerskifte": "Nej"},
            **{"Antal_forekomster_af_laanebestanddele": 1, "Laan_med_afdragsfrieperioder": "Nej"},
        },
        "LAANBE": {
            **{"Pantebrevshovedstol": "550000.00", "Amortisationskode": "A", "Rentetype": "F"},
            **{"Laanebestanddelstype": "A", "Renteprocent": "7.900000", "Bidragstype": "C"},
        },
        "BIDRG1": {
            **{"Omregningstabel": "A", "Omregningskurs": "83.1500", "Bidrag_i_ydelsesprocent": "Nej"},
            **{"Foerste_termin_afdragsfri": "Nej", "Brudt_sidste_termin": "Nej"},
        },
        "TERMIN": {
            **{
                "Restgaeldsdato": "20090930",
                "Pantebrevsrestgaeld": "512217.00",
                "Obligationsrestgaeld": "607449.00",
            },
            **{"Renter": "10116.00", "Afdrag": "1332.00", "Restloebetid": 110},
        },
        "FONKOD": {"Fondskode": "DK0009769895", "Nominel_rente_procent": "6.000000", "Konvertibel_kode": "K"},
    }
    return {tag: elements.get(tag, {}) | changes.get(tag, {}) for tag in elements | changes}


F5 = {
    "LAANOP": {"Kreditorbetegnelse": "RD", "Laanetype": "RP"},
    "LAANBE": {"Amortisationskode": "RTP", "Rentetype": "R"},
    "BIDRG1": {"Omregningstabel": "SIK", "Omregningskurs": "97.1000"},
    "TERMIN": {"Vejede_loebetid": "3.37", "Vejede_rentepocent": "2.370000"},
    "FONKOD": {"Konvertibel_kode": "I"},
    "RENTE": {"Type": "F", "Refinansieringsinterval": 5},
}


def statement(*loans, **header):
    root = Element("SRestgaeld63", xmlns="http://www.realkreditnettet.dk/SRestgaeld63")
    parties = {"Afsender_partid": "1", "ID-kode": "1", "Modtager_partid": "2"}
    numbers = {"Sender_version": "063", "Meddelelsens_nummer": "1", "Meddelelsesnr_for_foresporgselen": "1"}
    _add(root, "DOCINF", {"Meddelelsens_funktion": "9", "Dato": "20091012", **parties, **numbers, **header})
    address = {"Vejnavn": "Prøvevej", "Vej_nr": "1", "Bynavn": "Prøveby", "Postnummer": "9991", "Land": "DK"}
    place = _add(_add(root, "EJDMID", {"Ejendomsident": "1"}), "STED", address)
    _add(place, "BBR", {})
    plot = {"Matrikelbetegnelse_numeriskdel": 1, "Ejerlavbetegnelse": "Prøveby", "Kommunekode": 999}
    _add(
        place,
        "MATOPL",
        plot | {"Ideel_anpart_nr": "Nej", "Hovedmatrikel": "Ja", "Bygning_paa_lejet_grund": "Nej"},
    )
    for given in loans:
        whole = _add(root, "LAANOP", given["LAANOP"])
        _add(whole, "LAANBM", {"Laanebemaerkninger": f"Ring til {DEBTOR}"})
        _add(whole, "ADR", {"Efternavn": DEBTOR, "Adresse": "Andetsted 2", "Bynavn": "Prøveby", "Land": "DK"})
        part = _add(whole, "LAANBE", given["LAANBE"])
        _add(_add(part, "BIDRG1", given["BIDRG1"]), "BIDRG2", {})
        _add(part, "TERMIN", given["TERMIN"])
        if "LATER" in given:
            _add(part, "TERMIN", given["TERMIN"] | given["LATER"])
        _add(_add(part, "FONKOD", given["FONKOD"]), "KURSOP", given.get("KURSOP", {}))
        if "RENTE" in given:
            _add(part, "RENTE", given["RENTE"])
    return tostring(root, encoding="iso-8859-1")
