"""Other names of sheets and columns, in English, Slovak and Czech. Case, accents and spacing never matter."""

from pricing.book.declaration import Column, SheetSpec

# fmt: off
SHEET_ALIASES = {
    "Settings": "Setting, Parameters, Nastavenia, Nastavenie, Nastavení, Parametre, Parametry",
    "Funds": "Fund, Portfolios, Fondy, Fond",
    "Positions": "Position, Holdings, Pozície, Pozícia, Pozice, Držby, Portfolio positions",
    "Issuers": "Issuer, Emitenti, Emitent",
    "Bonds": "Bond, Dlhopisy, Dluhopisy, Obligácie, Obligace",
    "MoneyMarket": "Bills, Peňažný trh, Peněžní trh, Pokladničné poukážky, Pokladniční poukázky",
    "Equities": "Equity, Shares, Stocks, Akcie",
    "Overrides": "Override, Agreed prices, Dohodnuté ceny, Úpravy",
    "Accounts": "Account, Cash, Deposits, Bank accounts, Účty, Bankové účty, Bankovní účty, Bežné účty, Vklady, "
                "Účty a vklady, Hotovosť, Hotovost",
    "Claims": "Claim, Receivables, Liabilities, Payables, Pohľadávky, Pohledávky, Záväzky, Pohľadávky a záväzky, "
              "Pohledávky a závazky",
    "FRAs": "FRA",
    "FxDeals": "FX forwards, Menové obchody, Měnové obchody, Devízové obchody",
    "Forwards": "Forward, Forwardy",
    "Swaps": "Swap, Swapy",
    "Options": "Option, Opcie, Opce",
    "Futures": "Future, Futurity",
    "CashFlows": "Cash flow, Peňažné toky, Peněžní toky",
    "Prices": "Price, Market prices, Ceny, Trhové ceny, Tržní ceny",
    "FxRates": "FX, Exchange rates, Kurzy, Kurzy mien, Kurzy měn, Výmenné kurzy, Směnné kurzy, Kurzový lístok, "
               "Kurzovní lístek",
    "Curves": "Curve, Yield curves, Krivky, Křivky, Výnosové krivky, Výnosové křivky",
    "Fixings": "Fixing, Fixingy, Fixácie, Fixace",
    "Holidays": "Sviatky, Svátky",
    "CfdQuotes": "Kotácie CFD, Kotace CFD",
    "CfdRates": "Sadzby CFD, Sazby CFD",
    "Agreements": "Zmluvy, Smlouvy",
    "Repos": "Repo, Repo obchody",
    "SecurityLoans": "Securities loans, Pôžičky cenných papierov, Půjčky cenných papírů",
    "Collateral": "Kolaterál, Zábezpeka, Zajištění",
    "MarginCalls": "Výzvy",
    "FxItems": "Devízové položky",
    "Limits": "Limity",
    "Scenarios": "Scenáre, Scénáře",
    "Benchmarks": "Benchmark, Referenčné dlhopisy, Referenční dluhopisy",
}

# By column, or by Sheet.column. A column in percent or basis points may have its unit after any of these.
COLUMN_ALIASES = {
    "id": "ISIN, ISIN code, Kód ISIN, Security id, Instrument id, Identifier, Identifikátor, Ticker, Symbol, Code, "
          "Kód, Security, Instrument, Cenný papier, Cenný papír",
    "Accounts.id": "Account, Účet, IBAN",
    "name": "Security name, Instrument name, Názov, Název, Meno, Jméno, Description, Popis",
    "Funds.name": "Fund name, Názov fondu, Název fondu",
    "Issuers.name": "Issuer name",
    "fund": "Fund code, Fund id, Portfolio, Fond, Kód fondu, Portfólio",
    "issuer": "Issuer code, Emitent",
    "Accounts.issuer": "Banka", "Claims.issuer": "Dlžník, Dlužník",
    "currency": "Ccy, Crncy, Curr, Currency code, Mena, Měna, Kód meny, Kód měny",
    "quantity": "Qty, Nominal, Nominal amount, Nominal value, Face value, Face amount, Par value, Holding, Shares, "
                "Množstvo, Množství, Počet, Počet kusov, Počet kusů, Kusy, Nominál, Menovitá hodnota, "
                "Ks, Počet ks, Množstvo ks, Množství ks, "
                "Jmenovitá hodnota, Nominálna hodnota, Nominální hodnota",
    "Positions.quantity": "Units, Position",
    "units": "Units in issue, Units outstanding, Jednotky, Počet jednotiek, Počet jednotek, Dôchodkové jednotky",
    "own_funds": "Vlastné zdroje, Vlastní zdroje, Kapitál",
    "acquired": "Purchase date, Acquisition date, Dátum nákupu, Dátum obstarania, Datum pořízení",
    "book_value": "Účtovná hodnota, Účetní hodnota",
    "parent": "Materská spoločnosť, Mateřská společnost",
    "rating": "Credit rating, Hodnotenie, Hodnocení",
    "country": "Krajina, Štát, Země", "sector": "Sektor, Odvetvie, Odvětví", "status": "Stav",
    "issue_date": "Issued, Date of issue, Accrual date, Dátum emisie, Datum emise, Dátum vydania, Datum vydání",
    "issue_price": "Emisný kurz, Emisní kurz, Emisná cena, Emisní cena",
    "maturity": "Maturity date, Matures, Splatnosť, Dátum splatnosti",
    "Bonds.maturity": "Redemption date",
    "coupon_pct": "Coupon rate, Cpn, Interest rate, Kupón, Kupónová sadzba, Kupónová sazba, Sadzba kupónu, "
                  "Sazba kupónu, Úroková sadzba, Úroková sazba, Výška kupónu, Výše kupónu",
    "frequency": "Freq, Coupon frequency, Cpn freq, Payments per year, Frekvencia, Frekvence, Frekvencia kupónu, "
                 "Frekvence kupónu, Frekvencia výplaty, Frekvence výplaty, Periodicita",
    "day_count": "Day count convention, Day count basis, Day basis, DCC, Basis, Konvencia, Konvence, Báza, Báze, "
                 "Úroková báza, Úroková báze, Úroková konvencia, Úroková konvence",
    "redemption_date": "Dátum vyplatenia, Datum vyplacení", "status_date": "Dátum stavu",
    "ex_coupon_days": "Dni ex-kupón, Dny ex-kupón", "redemption_pct": "Splátková cena, Výplatná cena",
    "floor_pct": "Minimálna sadzba, Minimální sazba", "current_rate_pct": "Aktuálna sadzba, Aktuální sazba",
    "halted_on": "Pozastavené od, Pozastaveno od", "duration": "Durácia, Durace", "cut_pct": "Zrážka, Srážka",
    "buy_currency": "Nakupovaná mena, Mena nákupu", "buy_amount": "Nakupovaná suma, Nakupovaná částka",
    "sell_currency": "Predávaná mena, Prodávaná měna, Mena predaja, Měna prodeje",
    "sell_amount": "Predávaná suma, Prodávaná částka",
    "market_rate_pct": "Trhová sadzba, Tržní sazba", "dividend_yield_pct": "Dividendový výnos",
    "reference_price": "Referenčná cena, Referenční cena", "delivery_date": "Dátum dodania, Datum dodání",
    "purchase_price": "Kúpna cena, Kupní cena", "direction": "Smer", "asset": "Aktívum",
    "first_coupon": "First coupon date, Prvý kupón, První kupón",
    "last_coupon": "Penultimate coupon, Posledný kupón, Poslední kupón",
    "month_end": "End of month, EOM", "roll": "Business day convention",
    "calendar": "Kalendár", "seniority": "Seniorita, Podriadenosť, Podřízenost",
    "index": "Reference rate, Referenčná sadzba, Referenční sazba",
    "margin_bp": "Quoted margin, Marža, Marže",
    "spread_bp": "Credit spread, Riziková prirážka, Riziková přirážka, Riziková prémia, Riziková prémie",
    "market": "Trh, Burza",
    "kind": "Type, Druh, Typ", "type": "Option type, Druh, Typ", "side": "Strana, Smer, Směr",
    "date": "Dátum, Deň, Den, As of, As of date",
    "Prices.date": "Price date, Close of business date, Dátum ceny",
    "price": "Cena, Kurz, Close, Closing price, Close price, Last price, PX_LAST, Market price, Clean price, "
             "Trhová cena, Tržní cena, Čistá cena, Záverečná cena, Závěrečná cena",
    "price_type": "Typ ceny, Druh ceny", "factor": "Index ratio, Pool factor, Faktor", "turnover": "Obrat",
    "amount": "Suma, Čiastka, Částka", "Accounts.amount": "Balance, Zostatok, Zůstatek",
    "rate_pct": "Interest rate, Sadzba, Sazba, Úroková sadzba, Úroková sazba, Úrok",
    "tax_pct": "Daň, Zrážková daň, Srážková daň",
    "due": "Due date, Splatnosť, Dátum splatnosti",
    "from": "Valid from, Od, Platí od, Platnosť od", "to": "Valid to, Until, Do, Platí do, Platnosť do",
    "reason": "Dôvod, Důvod", "agreed_by": "Schválil, Odsúhlasil, Odsouhlasil",
    "start": "Start date, Začiatok, Začátek", "end": "End date, Koniec, Konec",
    "trade_date": "Dátum obchodu", "settled": "Vysporiadané, Vypořádáno",
    "counterparty": "Protistrana", "agreement": "Zmluva, Smlouva",
    "notional": "Notional amount, Nominal, Nominál, Istina, Jistina",
    "underlying": "Podkladové aktívum, Podklad", "strike": "Strike price, Realizačná cena, Realizační cena",
    "expiry": "Expiry date, Expiration, Expirácia, Expirace", "volatility_pct": "Vol, Volatilita",
    "multiplier": "Contract size, Násobiteľ, Multiplikátor",
    "base": "Základná mena, Základní měna, Z meny, Z měny", "quote": "Kótovaná mena, Do meny, Do měny",
    "FxRates.rate": "FX rate, Exchange rate, Kurz", "source": "Zdroj",
    "curve": "Curve name, Krivka", "tenor": "Term, Splatnosť, Doba",
    "security": "ISIN, Cenný papier, Cenný papír", "group": "Skupina", "category": "Kategória, Kategorie",
    "setting": "Key, Parameter, Name, Nastavenie, Nastavení, Parametr", "Settings.value": "Hodnota",
    "valuation_date": "Date, Dátum, Dátum ocenenia, Datum ocenění, Deň ocenenia, Den ocenění",
}

# Names that often stand beside a better one, as Ticker does beside ISIN. The first that is present counts.
SECOND_CHOICES = (
    "ISIN", "ISIN code", "Kód ISIN", "Ticker", "Symbol", "Code", "Kód", "Security", "Instrument", "Cenný papier",
    "Cenný papír", "Description", "Popis", "Type", "Position", "Ks",
)
# fmt: on


def sheet_aliases(spec: SheetSpec) -> list[str]:
    return [*spec.aliases, *_listed(SHEET_ALIASES.get(spec.name))]


def column_aliases(spec: SheetSpec, column: Column) -> list[str]:
    listed = (COLUMN_ALIASES.get(f"{spec.name}.{column.name}"), COLUMN_ALIASES.get(column.name))
    return [*column.aliases, *(name for names in listed for name in _listed(names))]


def _listed(names: str | None) -> list[str]:
    return names.split(", ") if names else []
