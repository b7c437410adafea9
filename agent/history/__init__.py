"""Looking back: what was built, what each station did, and who changed what.

The journal is the only source. `chronicle` draws facts from its entries, `archive` keeps them where a period
can be looked up quickly, and `figures` sums them up. The page, the command and the metrics all ask
`Lookback`, so they agree.
"""
