"""Our names for conventions, in QuantLib's terms."""

import datetime as dt

import QuantLib as ql

DAY_COUNTS = {
    "ACT/360": ql.Actual360(),
    "ACT/365": ql.Actual365Fixed(),
    "ACT/ACT ISDA": ql.ActualActual(ql.ActualActual.ISDA),
    "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
    "30/360 US": ql.Thirty360(ql.Thirty360.USA),
    "30E/360": ql.Thirty360(ql.Thirty360.European),
}
ROLLS = {"none": ql.Unadjusted, "following": ql.Following, "modified_following": ql.ModifiedFollowing}


def theirs(date):
    return ql.Date(date.day, date.month, date.year) if date else ql.Date()


def ours(date):
    return dt.date(date.year(), date.month(), date.dayOfMonth())
