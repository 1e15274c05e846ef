"""What `serve --lan` answers over plain HTTP: the page on which a phone comes to trust it, and nothing else."""

from flask import Flask, Response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.app import headers
from portal.core.files.bundled import STATIC, TEMPLATES
from portal.core.i18n import translation
from portal.core.settings import Settings
from portal.operations import certificates
from portal.web.kit import templating


def create_app() -> Flask:
    """Makes the application that offers the certificate.

    It has no database and no sign-in, so that nothing secret can cross the network unencrypted.
    """
    settings = Settings()
    certificate = certificates.find_authority(settings.data_dir)
    assert certificate is not None
    app = Flask("portal", template_folder=str(TEMPLATES), static_folder=str(STATIC))
    translation.teach(app.jinja_env)
    app.jinja_env.globals.update(icon=templating.icon, csrf_token=str)
    app.after_request(headers.protect)
    app.register_error_handler(404, lambda _error: redirect(url_for("page")))

    @app.get("/")
    def page() -> ResponseReturnValue:
        name = certificate.subject.rfc4514_string().removeprefix("CN=")
        fingerprint = certificates.fingerprint_of(certificate)
        return render_template("operations/trust.html", name=name, fingerprint=fingerprint, url=settings.base_url)

    @app.get("/stagedoor.crt")
    def download() -> ResponseReturnValue:
        return Response(certificates.as_der(certificate), mimetype="application/x-x509-ca-cert")

    return app
