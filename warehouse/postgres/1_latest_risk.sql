SELECT {columns} FROM fxtail_latest_risk AS stored JOIN series USING (source, base, currency)
