"""Apple Wallet: the certificate, the signed pass, the phones that hold it, and telling them of a change."""
