"""Lists the words that people use for common codes, elements and segments."""


def _table(text: str) -> dict[str, str]:
    """Reads pairs such as `BY=buyer`, with spaces between them."""
    return dict(pair.split("=") for pair in text.split())


MESSAGES = _table("""
    ORDERS=Order ORDRSP=OrderResponse ORDCHG=OrderChange DESADV=DespatchAdvice
    RECADV=ReceivingAdvice INVOIC=Invoice REMADV=RemittanceAdvice PRICAT=Catalogue
    INVRPT=InventoryReport SLSRPT=SalesReport DELFOR=DeliverySchedule
    MSCONS=MeterReport UTILMD=MasterData BAPLIE=BayPlan CODECO=GateReport
    COPRAR=LoadingOrder IFTMIN=TransportInstruction IFTSTA=StatusReport
    IFTSAI=Schedule APERAK=Acknowledgement CONTRL=SyntaxReport PARTIN=PartyInformation
""")

# The short forms that the trade uses for the UN's phrases.
ABBREVIATIONS = {
    "value added tax": "vat",
    "financial institution": "bank",
    "uniform resource location": "url",
    "uniform resource locator": "url",
    "transport means": "transport",
    "means of transport": "transport",
    "reference number": "reference",
    "country subdivision": "region",
    "country sub-entity": "region",
    "allowance or charge": "adjustment",
    "allowance/charge": "adjustment",
    "electronic mail": "email",
}

# By element, then by code. Any other code is named after its meaning in the code list.
CODES = {
    "3035": _table("""
        BY=buyer SU=supplier SE=seller DP=delivery_party IV=invoicee II=invoice_issuer
        MS=sender MR=recipient FR=sender ST=ship_to SF=ship_from BT=bill_to CA=carrier
        CN=consignee CZ=consignor PE=payee PR=payer RE=remit_to UC=ultimate_consignee
        OB=ordered_by SN=store MF=manufacturer CF=container_operator
        LC=tax_representative FL=passenger FM=crew_member
    """),
    "2005": _table("""
        137=issued 2=requested_delivery 3=invoice_date 4=order_date 11=despatched
        13=due_date 17=estimated_delivery 35=delivered 63=latest_delivery
        64=earliest_delivery 131=tax_point 132=estimated_arrival 133=estimated_departure
        136=departed 178=arrived 163=start 164=end 171=reference_date 263=invoicing_period
        334=status_changed 361=best_before 36=expiry_date 9=processed
        167=period_start 168=period_end 189=scheduled_departure 232=scheduled_arrival
        329=birth_date
    """),
    "1153": _table("""
        ON=order_number VN=supplier_order_number IV=invoice_number VA=vat_number
        CT=contract_number DQ=delivery_note_number AAK=despatch_advice_number
        CR=customer_reference BM=bill_of_lading BN=booking_number LI=line_reference
        FC=tax_number IA=vendor_number IT=customer_number VON=voyage_number
        ACW=previous_message API=additional_party_id PL=price_list_number
    """),
    "6063": _table("""
        1=quantity 12=despatched_quantity 21=ordered_quantity 46=delivered_quantity
        47=invoiced_quantity 52=quantity_per_pack 59=consumer_units 192=free_quantity
        220=reading
    """),
    "5025": _table("""
        8=amount 9=amount_due 23=charge_amount 77=invoice_total 79=lines_total
        86=message_total 124=tax_amount 125=taxable_amount 131=allowances_total
        176=tax_total 203=line_amount 204=allowance_amount 388=total_with_vat
        389=total_without_vat
    """),
    "5125": _table("AAA=net_price AAB=gross_price CAL=price INV=invoice_price"),
    "6069": _table("1=total_quantity 2=line_count"),
    "4451": _table("""
        AAI=note ZZZ=text PUR=purchasing_note AAO=error_text GEN=general_note
        AAB=payment_terms_text AAR=delivery_terms_text ACB=additional_text
        ACF=attributes DOC=documentation REG=regulatory_text PMT=payment_text
    """),
    "3227": _table("""
        5=departure_place 7=delivery_place 9=loading_port 11=discharge_port
        61=next_port 147=stowage_cell 172=metering_point 87=arrival_port
        125=last_port
    """),
    "7143": _table("""
        SA=supplier_article VP=vendor_part BP=buyer_part IN=buyer_article EN=gtin
        SRV=gtin UP=upc IB=isbn MF=manufacturer_article NB=batch_number
    """),
    "3155": _table("TE=phone FX=fax EM=email TL=telex AL=mobile AO=url"),
    "3139": _table("IC=contact"),
    "5463": _table("A=allowance C=charge"),
    "5283": _table("7=tax"),
    "6347": _table("2=currency"),
    "8051": _table("10=pre_carriage 20=main_carriage 30=on_carriage"),
    "8053": _table("CN=container"),
    "4279": _table("1=payment_terms 3=fixed_date_terms 22=discount_terms"),
    "7405": _table("BJ=sscc BX=batch_number BN=serial_number"),
}

# For a line that no code names.
SEGMENTS = _table("""
    AJT=adjustment ALC=adjustment ALI=additional_information BGM=document
    CAV=characteristic_value CCI=characteristic CNI=consignment CNT=total COM=channel
    CPS=packing_level CTA=contact CUX=currency DGS=dangerous_goods DIM=dimensions
    DOC=document DTM=moment EFI=attachment EQD=equipment ERC=error FII=bank FTX=text GID=goods_item
    GIN=identity_number GIR=identity_set IDE=transaction IMD=description LIN=line LOC=location
    MEA=measurement MOA=amount NAD=party PAC=package PAI=payment PAT=payment_terms
    PCD=percentage PCI=marking PIA=product_id PRI=price PYT=payment_terms QTY=quantity
    RFF=reference SCC=schedule SEQ=sequence STS=status TAX=tax TDT=transport
    TOD=delivery_terms UNS=section
""")

# What a segment is there to say. Without a class, this value takes the line's own name.
MAIN_VALUES = _table("""
    CNT=6066 COM=3148 CUX=6345 DTM=2380 FTX=4440 GIN=7402 IMD=7008 LOC=3225 MEA=6314
    MOA=5004 NAD=3039 PCD=5482 PIA=7140 PRI=5118 QTY=6060 RFF=1154 CCI=7037 CAV=7111
    ERC=9321
""")

ELEMENTS = _table("""
    1000=document_name 1001=document_type 1004=number 1050=number 1082=number
    1131=code_list 1153=kind 1154=number 1156=line_number 1225=function 1227=sequence
    1229=action 1496=number 1490=number 2005=kind 2379=format 2380=value 3035=role
    3036=name 3039=id 3042=street 3055=agency 3124=address 3139=role 3148=number
    3155=kind 3164=city 3194=account_number 3192=account_holder 3207=country 3224=name
    3225=code 3227=kind 3229=region 3251=postcode 3412=name 3413=id 3453=language
    4343=response_type 4440=text 4441=code 4451=subject 4453=function 4461=means
    4347=function 4053=code 4055=function 4215=payment_method 5004=amount 5025=kind
    5118=price 5125=kind 5153=type 5245=kind 5278=rate 5283=function 5284=basis
    5286=basis 5305=category 5375=type 5387=basis_type 5463=kind 5482=percentage
    6060=quantity 6063=kind 6066=value 6069=kind 6311=purpose 6313=dimension 6314=value
    6343=usage 6345=currency 6347=kind 6411=unit 7008=text 7009=code 7037=code
    7064=type_name 7065=type 7077=format 7081=characteristic 7111=code 7110=text
    7140=item_number 7143=item_number_type 7161=service 7164=id 7166=parent_id
    7224=count 7402=number 7405=kind 8028=journey 8051=stage 8053=kind 8067=mode
    8155=size_type 8169=fullness 8179=means 8212=vehicle_name 8213=vehicle_id 8260=number
    3127=carrier_id 3128=carrier_name 9321=code 4279=kind 2475=reference 2009=relation
    2151=period_type 2152=periods 4233=instruction 7102=marks 7059=kind
    3223=related_place 3222=related_place_name 3239=country_of_origin 4052=text
    4405=code 7075=level 9013=reason 9015=category 1230=reference 5189=code
    3433=bank_id 7297=set_number 1508=file_name
""")
