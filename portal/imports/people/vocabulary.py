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
    SECOND_LAST_NAME = "second_last_name"
    EMAIL = "email"
    PHONE = "phone"
    DATE_OF_BIRTH = "date_of_birth"
    ARRIVAL = "arrival"
    DEPARTURE = "departure"
    DAYS = "days"
    DAY = "day"  # Its header names the day, and its cells say yes or no.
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


class Standing(StrEnum):
    """What a status says of its row."""

    ACTIVE = "active"
    CANCELLED = "cancelled"
    BLOCKED = "blocked"


NAME_PARTS = (Target.FIRST_NAME, Target.MIDDLE_NAME, Target.LAST_NAME, Target.SECOND_LAST_NAME)
DAY_TARGETS = (Target.ARRIVAL, Target.DEPARTURE, Target.DAYS, Target.DAY)
GROUP_TARGETS = {Target(kind): kind for kind in GroupKind if kind is not GroupKind.FORM}


@lru_cache(maxsize=256)  # Every row asks for the same headers and types.
def squash(text: str) -> str:
    """Keeps only the letters and digits, so that "E-Mail", "e_mail" and "EMAIL" are one word."""
    return re.sub("[^a-z0-9]", "", fold(text))


def phrases(text: str) -> list[str]:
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
HEADERS = {phrase: (target, rank) for target, text in _HEADERS.items() for rank, phrase in enumerate(phrases(text))}

# A column with one of these headers is also kept as an extra field, where rules and programs may be reading it.
_FURTHER_HEADERS = {
    Target.NAME: """last name first name, first name last name, surname first name, surname name,
        name vorname, vorname name, nachname vorname, vorname nachname, name und vorname, vorname und nachname,
        achternaam voornaam, voornaam achternaam, naam en voornaam, voornaam en achternaam, apellidos y nombre,
        apellidos nombre, nombre apellidos, cognome e nome, cognome nome, etternavn fornavn, legal name,
        full legal name, real name, name as in passport, name as on passport, name on passport, passport name""",
    Target.FIRST_NAME: """christian name, forenames, name given, legal first name, vornamen, rufname, voornamen,
        prénoms, nombres, primer nombre, tilltalsnamn""",
    Target.MIDDLE_NAME: """middle names, middle, middle initial, additional name, second given name, zweiter vorname,
        namenszusatz, tussenv, tussenvoegsels, tussenvgsl, tussen, tv, tsv, tussenvoeg, voorvoegsels, infix,
        surname prefix, last name prefix, particule, deuxième prénom, segundo nombre""",
    Target.LAST_NAME: """last names, surnames, name family, legal last name, first surname, surname 1,
        last name 1, apellido 1, 1 apellido, 1er apellido, primer apellido, apellido paterno, cognom 1, primer cognom,
        cognoms, sobrenome, nom d'usage, familienavn, slektsnavn""",
    Target.SECOND_LAST_NAME: """second surname, second last name, second family name, surname 2, last name 2,
        apellido 2, apellidos 2, 2 apellido, 2o apellido, 2do apellido, segundo apellido, apellido materno, cognom 2,
        segon cognom, secondo cognome""",
    Target.DATE_OF_BIRTH: """date of birth, birth date, birthday, dob, born, born on, date birth, geburtsdatum,
        geburtstag, geb datum, geb dat, geb, geboren, geboren am, geb am, geboortedatum, geboortedag, geboren op,
        date de naissance, naissance, né le, née le, ddn, fecha de nacimiento, fecha nacimiento, f nacimiento,
        nacimiento, data di nascita, data de nascimento, fødselsdato, fødselsdag, født, födelsedatum, födelsedag,
        född""",
}
FURTHER_HEADERS = {phrase: target for target, text in _FURTHER_HEADERS.items() for phrase in phrases(text)}

ATTENDEE = phrases(
    """attendee, participant, ticket holder, holder, guest, visitor, volunteer, crew member, person, teilnehmer,
    teilnehmerin, besucher, gast, deelnemer, bezoeker, visiteur, asistente, participante, partecipante, deltaker,
    deltager, deltagare, gjest"""
)
BUYER = phrases(
    """buyer, purchaser, customer, order, billing, invoice address, invoice, booker, booking, payer, käufer, besteller,
    bestellung, bestell, kunde, kunden, rechnung, rechnungsadresse, koper, klant, bestelling, bestel, acheteur, client,
    commande, payeur, comprador, cliente, pedido, acquirente, kjøper, køber, köpare, bestiller, ordre"""
)
FILLER = set(
    phrases(
        """what, is, s, your, please, enter, the, of, required, optional, dein, deine, ihr, ihre, des, der, wie, ist,
        lautet, bitte, wat, je, jouw, uw, van, quel, est, votre, ton, du, de, l, cuál, es, tu, su, del, hva, hvad, vad,
        er, är, ditt, dit, din, på"""
    )
)
NUMBER = phrases("number, id, no, nr, nummer, numéro, n")

_TYPES = {
    ParticipantType.CREW: """crew, volunteer, volunteers, staff, worker, employee, team, production, supplier,
        helfer, helferin, mitarbeiter, mitarbeiterin, personal, freiwillige, freiwilliger, vrijwilliger, medewerker,
        personeel, bénévole, personnel, équipe, voluntario, voluntaria, volontario, frivillig, stab, ansatt, volontär,
        funktionär""",
    ParticipantType.TRAVEL_PARTY: """travel party, artist party, artist, artists, band, performer, musician, act, dj,
        tour crew, künstler, künstlerin, artiest, artiste, artista, kunstner, reisgezelschap""",
    ParticipantType.GUEST: """guest, guests, guest list, vip, visitor, gast, gäste, besucher, invité, invitée, invitado,
        invitada, ospite, gjest, gæst, gäst""",
    ParticipantType.RESPONDER: "responder, respondent, applicant, bewerber:in, aanmelder",
}
TYPES = {phrase: participant_type for participant_type, text in _TYPES.items() for phrase in phrases(text)}

CANCELLED = set(
    phrases(
        """cancelled, canceled, refunded, fully refunded, declined, rejected, void, voided, not attending, not going,
        deleted, withdrawn, chargeback, storniert, erstattet, zurückerstattet, abgelehnt, abgesagt, geannuleerd,
        terugbetaald, afgewezen, geweigerd, afgemeld, annulé, annulée, remboursé, remboursée, refusé, refusée,
        cancelado, cancelada, anulado, anulada, reembolsado, reembolsada, rechazado, rechazada, annullato, rimborsato,
        kansellert, avbestilt, refundert, avslått, annulleret, annullert, refunderet, afvist, afmeldt, avbokad,
        makulerad, återbetald, nekad, avböjd"""
    )
)
YES = set(phrases("yes, y, true, 1, x, ja, oui, sí, wahr"))
NOTHING = {"", "na", "none", "no", "tba", "tbc", "tbd", "unknown", "anonymous", "null", "keine", "geen", "ingen"}
NOTHING |= {"anonym", "anoniem", "anonyme", "anonimo", "unbekannt", "onbekend", "inconnu", "ukjent"}

_NOT_YET_OR_NO_LONGER = """expired, revoked, inactive, deactivated, disabled, invalid, invalidated, denied, removed,
    waitlist, waitlisted, waiting list, on waitlist, on the waitlist, on waiting list, on the waiting list, abgelaufen,
    verfallen, widerrufen, entzogen, ungültig, inaktiv, warteliste, auf warteliste, auf der warteliste, verlopen,
    vervallen, ingetrokken, ongeldig, inactief, wachtlijst, op wachtlijst, op de wachtlijst, reservelijst, expiré,
    expirée, révoqué, révoquée, liste d'attente, en liste d'attente, sur liste d'attente, caducado, caducada, expirado,
    expirada, vencido, vencida, revocado, revocada, lista de espera, en lista de espera, scaduto, revocato,
    lista d'attesa, utløpt, udløbet, utgången, tilbakekalt, tilbagekaldt, återkallad, venteliste, på venteliste,
    väntelista, på väntelista, reservlista"""
_COMING = """active, valid, ok, okay, yes, y, true, 1, x, confirmed, approved, accepted, attending, going, coming,
    registered, paid, fully paid, partially refunded, free, comp, complimentary, complete, completed, booked, issued,
    sent, delivered, printed, collected, checked in, not checked in, checked out, arrived, attended, scanned, used,
    unused, redeemed, fulfilled, success, successful, succeeded, processing, placed, purchased, sold, assigned, live,
    signed, signed up, subscribed, enabled, verified, accredited, done, ja, aktiv, gültig, bestätigt, zugesagt, zusage,
    angemeldet, angenommen, genehmigt, bezahlt, kostenlos, eingecheckt, abgeschlossen, dabei, nimmt teil, actief,
    geldig, bevestigd, goedgekeurd, geaccepteerd, aangemeld, betaald, aanwezig, ingecheckt, voltooid, gratis, oui,
    actif, valide, validé, validée, confirmé, confirmée, accepté, acceptée, inscrit, inscrite, payé, payée, présent,
    présente, terminé, sí, activo, activa, válido, válida, confirmado, confirmada, aceptado, aceptada, aprobado,
    aprobada, inscrito, pagado, pagada, completado, attivo, confermato, pagato, gyldig, giltig, bekreftet, bekræftet,
    bekräftad, godkjent, godkendt, godkänd, påmeldt, tilmeldt, anmäld, betalt, betald, kommer, fullført, gennemført"""
_STANDINGS = {
    **dict.fromkeys(phrases(_COMING), Standing.ACTIVE),
    **dict.fromkeys((*CANCELLED, *phrases(_NOT_YET_OR_NO_LONGER)), Standing.CANCELLED),
    **dict.fromkeys(phrases("blocked, banned, gesperrt, geblokkeerd, bloqué, bloqueado"), Standing.BLOCKED),
}

# Between a first and a last name, these belong to the last.
PARTICLES = set(
    phrases(
        """van, von, vom, v, vd, de, der, den, het, t, te, ten, ter, in, op, aan, uit, zu, zur, zum, und, la, le, les,
        du, des, d, l, da, das, do, dos, del, della, di, las, los, af, av, el, al, bin, ben"""
    )
)
_ROLE_WORDS = set(
    phrases(
        """vocals, vocal, vox, vocalist, singer, bv, bvs, guitar, guitars, guitarist, gtr, bass, bassist, drums,
        drummer, percussion, keys, keyboard, keyboards, piano, synth, violin, viola, cello, strings, trumpet, trombone,
        sax, saxophone, horns, flute, dancer, musician, performer, artist, manager, management, tm, pm, production,
        producer, promoter, agent, assistant, director, coordinator, engineer, tech, technician, foh, monitor,
        monitors, sound, lights, lighting, ld, video, visuals, backline, roadie, rigger, stagehand, runner, driver,
        merch, merchandise, security, photographer, videographer, photo, press, stylist, makeup, wardrobe, chef,
        catering, crew, guest, volunteer, staff, bartender, steward, medic, gesang, sänger, sängerin, gitarre,
        schlagzeug, technik, techniker, tontechnik, tontechniker, licht, fahrer, fahrerin, fotograf, tourmanager, zang,
        zanger, zangeres, gitaar, toetsen, geluid, techniek, chauffeur, fotograaf, chant, chanteur, chanteuse, guitare,
        basse, batterie, clavier, régie, régisseur, lumière, technicien, voz, cantante, guitarra, bajo, batería,
        teclado, sonido, técnico, conductor, vokal, gitar, trommer, trummor, lyd, ljud, lys, ljus, sjåfør, tekniker"""
    )
)
_ONLY_A_ROLE_ALONE = set(phrases("dj, mc, ton, bas, sang, son, band, lead, vip"))  # Also the start of many a name.
_ALSO_A_SURNAME = set(phrases("singer, bass, driver, guest, steward, keys, viola, piano, chant, licht, sanger, bajo"))
_BESIDE_A_ROLE = set(phrases("lead, backing, tour, bus, van, truck, head, of, the, and, our, und, en, et, y"))


def standing_of(word: str) -> Standing | None:
    """Tells what a status says of its row, or None if it is not known. "Cancelled by the buyer" is cancelled."""
    if standing := _STANDINGS.get(squash(word)):
        return standing
    start, *rest = re.split("[:(,–-]| (?:by|on|am|op) ", word)
    standings = {_STANDINGS.get(squash(part)) for part in (start, *rest)}
    return Standing.CANCELLED if Standing.CANCELLED in standings and squash(start) in _STANDINGS else None


def is_role(text: str) -> bool:
    """Tells whether a text says what someone does, as "Tour manager" and "drums" do, and "Minnie Driver" does not."""
    found = re.findall("[a-z]+", fold(text))
    if all(word in _ROLE_WORDS or word in _ONLY_A_ROLE_ALONE or word in _BESIDE_A_ROLE for word in found):
        return not _BESIDE_A_ROLE.issuperset(found)
    return any(word in _ROLE_WORDS and word not in _ALSO_A_SURNAME for word in found)
