def everything(rows):
    return rows.dtypes.astype(str).to_dict(), rows.to_csv()
