"""The words that lists use, in English, German, Dutch, French, Spanish, Italian and the Scandinavian languages."""

import re
from enum import StrEnum
from functools import lru_cache

from portal.core.i18n.folding import fold
from portal.engine.enums import GroupKind, ParticipantType


class Target(StrEnum):
    """What a column can be read as."""

    NAME = "name"
    FIRST_NAME = "first_name"
    MIDDLE_NAME = "middle_name"
    LAST_NAME = "last_name"
    EMAIL = "email"
    PHONE = "phone"
    PARTICIPANT_TYPE = "participant_type"
    AFFILIATION = "affiliation"
    ROLE = "role"
    SECTION = "section"
    PERFORMANCE = "performance"
    COMPANY = "company"
    GUEST_LIST = "guest_list"
    CROWD_TYPE = "crowd_type"
    TAG = "tag"
    IDENTIFIER = "identifier"
    EXTERNAL_ID = "external_id"
    OWN_ID = "own_id"
    STATUS = "status"
    CANCELLED = "cancelled"
    FIELD = "field"
    IGNORE = "ignore"


NAME_PARTS = (Target.FIRST_NAME, Target.MIDDLE_NAME, Target.LAST_NAME)
GROUP_TARGETS = {Target(kind): kind for kind in GroupKind if kind is not GroupKind.FORM}


@lru_cache(maxsize=256)  # Every row asks for the same headers and types.
def squash(text: str) -> str:
    """Keeps only the letters and digits, so that "E-Mail", "e_mail" and "EMAIL" are one word."""
    return re.sub("[^a-z0-9]", "", fold(text))


def _phrases(text: str) -> list[str]:
    return [squash(phrase) for phrase in text.split(",")]


# Within a target, an earlier phrase is the better column: a barcode beats a ticket number, a mobile a landline.
_HEADERS = {
    Target.NAME: """full name, name, names, first and last name, first last name, name surname, name and surname,
        display name, name on badge, badge name, vollständiger name, vor und nachname, vor und zuname, namen, naam,
        volledige naam, voor en achternaam, nom complet, nom et prénom, prénom et nom, nom prénom, prénom nom, nom,
        nombre completo, nombre y apellidos, nombre y apellido, nombre, nome completo, nome e cognome, nome,
        navn, fullt navn, fulde navn, for og etternavn, for og efternavn, namn, fullständigt namn, för och efternamn""",
    Target.FIRST_NAME: """first name, first names, given name, given names, forename, first, fname, name first,
        name first name, vorname, voornaam, roepnaam, prénom, nombre de pila, fornavn, förnamn""",
    Target.MIDDLE_NAME: "middle name, name middle, tussenvoegsel, voorvoegsel, mellomnavn, mellemnavn, mellannamn",
    Target.LAST_NAME: """last name, family name, surname, last, lname, name last, name last name, nachname,
        familienname, zuname, achternaam, familienaam, nom de famille, apellidos, apellido, cognome, etternavn,
        efternavn, efternamn""",
    Target.EMAIL: """email, email address, mail, mail address, contact email, email adresse, mailadresse, emailadres,
        mailadres, adresse email, adresse mail, adresse électronique, courriel, correo, correo electrónico,
        dirección de correo electrónico, indirizzo email, epost, epostadresse, epostadress, mailadress, mejl,
        mejladress, work email""",
    Target.PHONE: """mobile, mobile number, mobile phone, mobile phone number, cell, cell phone, cell phone number,
        cell number, handy, handynummer, mobil, mobilnummer, mobilnr, mobiltelefon, mobilfunknummer, mobiel,
        mobiel nummer, mobiele nummer, gsm, portable, téléphone portable, numéro de portable, móvil, teléfono móvil,
        celular, cellulare, phone, phone number, telephone, telephone number, contact number, tel, telefon,
        telefonnummer, telefonnr, telefoon, telefoonnummer, numéro de téléphone, teléfono, número de teléfono, tlf,
        home phone, work phone""",
    Target.PARTICIPANT_TYPE: "type, person type, accreditation type, typ, art, soort, tipo",
    Target.AFFILIATION: "affiliation, zugehörigkeit, affiliatie, afiliación, tilhørighet, tilknytning, tillhörighet",
    Target.ROLE: """role, roles, job title, job, position, function, rolle, funktion, aufgabe, rol, functie, fonction,
        poste, cargo, puesto, función, ruolo, stilling, funksjon, roll, befattning, role groups""",
    Target.SECTION: """section, sections, team, teams, team name, department, dept, bereich, abteilung, sektion, gewerk,
        afdeling, sectie, ploeg, équipe, département, secteur, sección, equipo, departamento, reparto, seksjon,
        avdeling, avdelning""",
    Target.PERFORMANCE: """performance, performances, band, bands, band name, artist, artist name, act, auftritt,
        künstler, optreden, artiest, artiste, spectacle, artista, banda, actuación, kunstner""",
    Target.COMPANY: """company, companies, company name, organisation, organization, organisation name,
        organization name, employer, supplier, vendor, firma, firmenname, unternehmen, bedrijf, bedrijfsnaam,
        organisatie, société, entreprise, empresa, organización, compañía, azienda, bedrift, selskap, organisasjon,
        virksomhed, företag""",
    Target.GUEST_LIST: "guest list, guest lists, gästeliste, gastenlijst, gjesteliste, gæsteliste, gästlista",
    Target.CROWD_TYPE: "crowd type, crowd types",
    Target.TAG: """tags, tag, labels, label, groups, group, gruppe, gruppen, schlagwörter, groep, groupe, étiquettes,
        etiquetas, grupo, grupp, taggar, stikkord""",
    Target.IDENTIFIER: """barcode, barcode number, barcode value, qr code, qr, qr code value, secret, ticket secret,
        ticket barcode, identifier, wristband, wristband number, wristband id, wristband code, nfc, nfc id, nfc uid,
        rfid, ticket code, badge code, badge number, code, strichcode, armband, bändchen, streepjescode, polsband,
        code barres, code barre, code à barres, code qr, bracelet, código de barras, código qr, código, pulsera,
        codice a barre, strekkode, stregkode, streckkod, armbånd, qr kode, qr kod, billettkode, billetkode,
        biljettkod, kode, kod, ticket number, ticketnummer, numéro de billet, billettnummer, biljettnummer""",
    Target.EXTERNAL_ID: """external id, id, person id, member id, member number, membership number, staff id,
        staff number, employee id, employee number, crew id, volunteer id, user id, ticket id, registration id,
        personalnummer, mitgliedsnummer, lidnummer, identifiant, matricule, identificador, medlemsnummer""",
    Target.STATUS: """status, ticket status, payment status, registration status, approval status, rsvp, rsvp status,
        financial status, zahlungsstatus, betaalstatus, statut, statut du billet, état, estado, stato,
        betalingsstatus, betalningsstatus, billettstatus""",
    Target.CANCELLED: """cancelled, canceled, refunded, void, voided, void status, storniert, geannuleerd, annulé,
        cancelado""",
    Target.OWN_ID: "stagedoor id",
    Target.IGNORE: "import problem",
}
HEADERS = {phrase: (target, rank) for target, text in _HEADERS.items() for rank, phrase in enumerate(_phrases(text))}

ATTENDEE = _phrases(
    """attendee, participant, ticket holder, holder, guest, visitor, volunteer, crew member, person, teilnehmer,
    teilnehmerin, besucher, gast, deelnemer, bezoeker, visiteur, asistente, participante, partecipante, deltaker,
    deltager, deltagare, gjest"""
)
BUYER = _phrases(
    """buyer, purchaser, customer, order, billing, invoice address, invoice, booker, booking, payer, käufer, besteller,
    bestellung, bestell, kunde, kunden, rechnung, rechnungsadresse, koper, klant, bestelling, bestel, acheteur, client,
    commande, payeur, comprador, cliente, pedido, acquirente, kjøper, køber, köpare, bestiller, ordre"""
)
FILLER = set(
    _phrases(
        """what, is, s, your, please, enter, the, of, required, optional, dein, deine, ihr, ihre, des, der, wie, ist,
        lautet, bitte, wat, je, jouw, uw, van, quel, est, votre, ton, du, de, l, cuál, es, tu, su, del, hva, hvad, vad,
        er, är, ditt, dit, din, på"""
    )
)
NUMBER = _phrases("number, id, no, nr, nummer, numéro, n")

_TYPES = {
    ParticipantType.CREW: """crew, volunteer, volunteers, staff, worker, employee, team, production, supplier,
        helfer, helferin, mitarbeiter, mitarbeiterin, personal, freiwillige, freiwilliger, vrijwilliger, medewerker,
        personeel, bénévole, personnel, équipe, voluntario, voluntaria, volontario, frivillig, stab, ansatt, volontär,
        funktionär""",
    ParticipantType.TRAVEL_PARTY: """travel party, artist, artists, band, performer, musician, act, dj, tour crew,
        künstler, künstlerin, artiest, artiste, artista, kunstner""",
    ParticipantType.GUEST: """guest, guests, guest list, vip, visitor, gast, gäste, besucher, invité, invitée, invitado,
        invitada, ospite, gjest, gæst, gäst""",
    ParticipantType.RESPONDER: "responder, respondent, applicant",
}
TYPES = {phrase: participant_type for participant_type, text in _TYPES.items() for phrase in _phrases(text)}

CANCELLED = set(
    _phrases(
        """cancelled, canceled, refunded, fully refunded, declined, rejected, void, voided, not attending, not going,
        deleted, withdrawn, chargeback, storniert, erstattet, zurückerstattet, abgelehnt, abgesagt, geannuleerd,
        terugbetaald, afgewezen, geweigerd, afgemeld, annulé, annulée, remboursé, remboursée, refusé, refusée,
        cancelado, cancelada, anulado, anulada, reembolsado, reembolsada, rechazado, rechazada, annullato, rimborsato,
        kansellert, avbestilt, refundert, avslått, annulleret, annullert, refunderet, afvist, afmeldt, avbokad,
        makulerad, återbetald, nekad, avböjd"""
    )
)
YES = set(_phrases("yes, y, true, 1, x, ja, oui, sí, wahr"))
