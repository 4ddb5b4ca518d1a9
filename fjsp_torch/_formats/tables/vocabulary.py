"""The words that tables are written in: all titles, headings and units, and nothing else.

They come from English, German, French, Spanish, Italian, Portuguese, Dutch, Polish, Czech, Turkish,
Russian, Chinese and Japanese, and from the exports of SAP, Odoo and frePPLe. Letter case, accents
and hyphens do not count. Where several columns fit a role, the earlier word wins.
"""

_ORDER = """job work-order wo production-order manufacturing-order shop-order order auftrag
    fertigungsauftrag zlecenie zadanie commande ordre orden pedido trabajo commessa"""
_PRODUCT = "part product item lot batch teil artikel produkt pièce pieza"
_RARE_ORDER = """mo prod-order process-order planned-order sales-order customer-order aufnr fa
    auftragsnr ordre-de-fabrication of orden-de-fabricación orden-de-producción orden-de-trabajo ot
    ordine ordine-di-produzione ordine-di-lavoro odl odp ordem ordem-de-produção ordem-de-fabrico
    encomenda werkorder productieorder opdracht zlecenie-produkcyjne zamówienie zakázka iş iş-emri
    sipariş заказ заказа наряд наряда задание работа zlecenia zakázky
    工单 订单 生产订单 工件 作业 ジョブ 製造指図 オーダー 注文"""
_RARE_PRODUCT = """material matnr sku article finished-good product-variant component model style
    workpiece routing route recipe bom bill-of-material erzeugnis werkstück arbeitsplan stückliste
    produit gamme producto artículo prodotto articolo pezzo produto peça wyrób detal výrobek díl
    ürün parça malzeme изделие изделия деталь детали продукт
    номенклатура артикул 产品 物料 零件 品名 品目 製品 品番"""
_WORK_CENTRE = """work-center work-centre wc machine-group resource-group machine-type machine-pool
    wkctr work-ctr wrk-ctr resource-grp arbpl arbeitsplatz arbeitsplatzgruppe maschinengruppe
    poste-de-charge poste-de-travail centre-de-charge centro-de-trabajo centro-di-lavoro
    centro-de-trabalho centro-trabajo centro-lavoro centro-trabalho required-machine-type werkplek
    gniazdo pracoviště iş-merkezi рабочий-центр 工作中心 设备组 作業区"""
_PIECES = "quantity qty pieces pcs parts units"
_DONE = "done completed complete finished produced made good ok confirmed"
_SCRAPPED = "scrap scrapped rejected"
_SIZES = """height width depth length thickness diameter mass kg höhe breite tiefe länge dicke
    durchmesser"""


def _pairs(some: str, others: str) -> str:
    """Each word with each of the others, in both orders."""
    return " ".join(f"{a}-{b} {b}-{a}" for a in some.split() for b in others.split())


# Headings that mean their role wherever they stand.
HEADINGS = {
    "job": f"{_ORDER} {_PRODUCT}",
    "product": _PRODUCT,
    "operation": """operation op oper task activity process arbeitsgang vorgang operacja operación
        operazione operação tâche tarea""",
    "step": """step sequence seq operation-sequence op-seq op-sequence operation-order op-order
        operation-seq step-order step-seq step-sequence routing-step process-step stage position pos
        schritt reihenfolge krok étape paso fase""",
    "machine": """machine mach mc resource work-center work-centre wc workstation station equipment
        eligible-machine maschine arbeitsplatz ressource maszyna stanowisko máquina macchina""",
    "duration": """duration processing-time process-time proc-time operation-time op-time run-time
        machining-time machine-time standard-time std-time standard-hours std-hours
        dur pt processing time cycle-time minutes mins hours hrs seconds
        dauer bearbeitungszeit zeit czas czas-trwania durée temps duración tiempo durata tempo""",
    "piece_time": """piece-time unit-time time-each duration-per stückzeit einzelzeit te
        temps-unitaire tiempo-unitario tempo-unitario stuktijd czas-jednostkowy tj kusový-čas
        birim-süre штучное-время 单件工时 单件时间""",
    "setup": """setup setup-time setup-duration rüstzeit rüsten tr réglage temps-de-réglage
        tiempo-de-preparación attrezzaggio tempo-di-attrezzaggio tempo-di-setup tempo-de-setup
        tempo-de-preparação insteltijd czas-przygotowania tpz hazırlık-süresi наладка время-наладки
        准备时间 准备工时 段取時間""",
    "wait": """wait-after wait wait-time waiting-time wait-time-after lag lag-time time-lag
        cooling-time post-op-time liegezeit wartezeit wartezeit-danach attente temps-d-attente
        espera tiempo-de-espera tempo-de-espera attesa tempo-di-attesa wachttijd czas-oczekiwania
        bekleme bekleme-süresi ожидание время-ожидания 等待时间 待ち時間""",
    "quantity": """quantity qty order-quantity order-qty quantity-to-produce product-qty
        total-order-quantity target-quantity target-qty ordered-quantity operation-quantity gamng
        lot-size batch-size pieces pcs number-of-pieces no-of-pieces menge auftragsmenge gesamtmenge
        vorgangsmenge sollmenge qty-ordered quantity-ordered pcs-ordered
        sollmenge losgröße losgroesse stück stückzahl quantité qté taille-de-lot cantidad quantità
        qtà quantidade qtd qtde aantal hoeveelheid ilość množství miktar adet количество кол-во 数量
        订单数量 批量""",
    "base_quantity": "base-quantity base-qty bmsch basismenge quantité-de-base cantidad-base",
    "release": """release release-date release-time released ready ready-time ready-date arrival
        arrival-time arrival-date earliest-start earliest-start-date earliest-start-time not-before
        available-from freigabe freigabedatum freigabetermin frühester-start date-de-lancement
        début-au-plus-tôt liberación fecha-de-liberación rilascio data-di-rilascio liberação
        data-de-liberação vrijgave data-zwolnienia дата-запуска 释放时间 下达日期 最早开始时间""",
    "due": """due due-date due-time due-by due-on deadline date-deadline delivery delivery-date
        required-date requested-date promised-date need-date ship-date liefertermin lieferdatum
        termin endtermin fällig fälligkeit fälligkeitsdatum échéance date-d-échéance date-limite
        date-de-livraison délai entrega fecha-de-entrega fecha-límite vencimiento scadenza consegna
        data-di-consegna data-consegna prazo data-de-entrega leverdatum termin-realizacji
        termin-dostawy termín-dodání teslim-tarihi termin-tarihi срок срок-сдачи срок-поставки
        ideal-end-time latest-end latest-end-time latest-finish max-end-time required-end
        needed-by need-by required-by fecha-entrega data-entrega date-livraison
        дата-отгрузки 交期 交货期 交货日期 截止日期 納期""",
    "weight": """weight tardiness-weight priority-weight importance penalty tardiness-penalty
        gewichtung gewicht pondération poids peso waga ağırlık вес 权重 重み""",
    "priority": """priority prio urgency priorität priorité prioridad priorità prioridade prioriteit
        priorytet priorita öncelik приоритет 优先级 優先度""",
    "after": "after after-order nach après después-de dopo após после 前置订单",
    "family": """family setup-family product-family part-family setup-group changeover-group
        familie rüstfamilie rüstgruppe famille familia famiglia rodzina aile семейство 产品族""",
    "pause": """pause pausable can-pause may-pause interruptible resumable unterbrechbar
        interrumpible interrompibile 可中断""",
    "unit": """unit time-unit unit-of-time duration-unit uom unit-of-measure einheit zeiteinheit
        unité unidad unità unidade jednostka birim единица 单位""",
    "work_centre": _WORK_CENTRE,
    "count": """count machine-count number-of-machines no-of-machines machine-quantity
        parallel-machines anzahl anzahl-maschinen nombre-de-machines número-de-máquinas 台数""",
    "calendar": """calendar shift-calendar shift-pattern shift-model shift-plan working-hours
        working-time kalender schichtmodell schichtplan calendrier calendario kalendarz takvim
        календарь график 日历 カレンダー""",
    "days": """days day weekday day-of-week working-days tage tag wochentag wochentage jours días
        giorni giorno dagen dni dzień günler gün дни день 星期 曜日""",
    "operator": """operator worker employee technician person assigned-operator assigned-to
        eligible-operator qualified-operator mitarbeiter bediener werker opérateur operario operador
        operatore pracownik оператор 操作员 作業者""",
    "setter": """setter setup-worker setup-operator setup-technician setup-crew einrichter régleur
        attrezzista ustawiacz наладчик""",
    "skill": """skill required-skill skill-required skill-needed operator-skill qualification
        competence qualifikation fähigkeit fähigkeiten qualifikationen compétence habilidad
        habilidades competenza competenze umiejętność квалификация 技能""",
    "operator_needed": """operator-needed operator-required needs-operator requires-operator
        attended attendance manned bediener-nötig bediener-erforderlich opérateur-requis""",
    "tool": """tool fixture tooling jig mould mold die required-tool tool-required tool-needed
        werkzeug vorrichtung outil outillage herramienta molde utillaje ferramenta attrezzatura
        stampo gereedschap narzędzie kalıp инструмент оснастка 模具 刀具 工装 金型 治具""",
    "load_size": "load-size load-size-per-piece size-in-load load-per-piece platzbedarf",
    "batch_size": "pieces-per-batch parts-per-batch pieces-per-load parts-per-load",
    "transfer_batch": """transfer-batch transfer-batch-size transfer-quantity transfer-qty
        transfer-lot transfer-lot-size send-ahead-quantity send-ahead-qty overlap-quantity
        overlap-qty weitergabemenge mindestweitergabemenge lot-de-transfert lote-de-transferencia
        lotto-di-trasferimento lote-de-transferência передаточная-партия 转移批量""",
    "max_wait": """max-wait max-wait-time max-waiting-time max-wait-after maximum-wait
        maximum-wait-time maximum-waiting-time wait-max wait-time-max longest-wait max-lag
        max-time-lag maximum-lag lag-max q-time max-q-time q-time-limit max-queue-time
        queue-time-limit max-liegezeit maximale-liegezeit max-wartezeit maximale-wartezeit
        attente-max attente-maximale espera-máxima attesa-massima 最大等待时间""",
    "step_release": """step-release operation-release op-release step-earliest-start
        material-available material-ready material-arrival material-date materialtermin""",
    "status": """status state order-status job-status step-status operation-status op-status
        progress zustand auftragsstatus vorgangsstatus statut état estado stato situação toestand
        stan stav durum статус состояние 状态 状態 ステータス""",
    "current_step": """current-step current-operation current-op current-stage at-step now-at
        next-step next-operation next-op aktueller-schritt aktueller-arbeitsgang aktueller-vorgang
        nächster-arbeitsgang étape-actuelle étape-en-cours opération-en-cours paso-actual
        operación-actual fase-attuale fase-corrente etapa-atual operação-atual huidige-stap
        huidige-bewerking bieżąca-operacja aktuální-operace mevcut-adım mevcut-operasyon
        текущая-операция текущий-шаг 当前工序 現在工程""",
    "quantity_done": f"""{_pairs(_PIECES, _DONE)} good gutmenge istmenge ist-menge fertigmenge
        rückgemeldete-menge gemeldete-menge menge-fertig lmnga confirmed-yield quantité-réalisée
        quantité-produite quantité-faite qté-réalisée qté-produite cantidad-producida
        cantidad-realizada cantidad-hecha quantità-prodotta qtà-prodotta quantidade-produzida
        qtd-produzida aantal-gereed ilość-wykonana vyrobené-množství üretilen-miktar
        выполненное-количество изготовлено 完成数量 已完成数量 完工数量 合格数量 完了数量 良品数""",
    "scrap": f"""scrap scrapped rejects rejected {_pairs(_PIECES, _SCRAPPED)} ausschuss
        ausschussmenge xmnga rebut rebuts merma desecho scarto scarti refugo sucata afkeur braki
        zmetky hurda брак 报废数量 废品数量 不良数""",
    "actual_start": """actual-start actual-start-time actual-start-date start-actual started-at
        started-on real-start ist-start ist-beginn début-réel inicio-real inizio-effettivo
        werkelijke-start фактическое-начало 实际开始 实际开始时间 実績開始""",
    "actual_end": """actual-end actual-end-time actual-end-date actual-finish actual-finish-time
        actual-finish-date end-actual finished-at finished-on completed-at completed-on done-at
        done-on real-end ist-ende fin-réelle fin-real fim-real fine-effettiva werkelijk-einde
        фактическое-окончание 实际结束 实际结束时间 実績終了""",
    # Its cells tell whether it holds ticks, pieces or dates.
    "done": """done completed complete finished produced erledigt fertig fait terminé hecho
        terminado fatto feito gereed wykonano hotovo tamamlandı выполнено 完成 完了""",
    "start": "start start-time begin from beginn début inicio",
    "end": "end end-time finish finish-time completion completion-time stop to ende fin koniec",
}

# Headings that count only where a table has no other column for the role.
RARE_HEADINGS = {
    "job": f"{_RARE_ORDER} {_RARE_PRODUCT}",
    "product": _RARE_PRODUCT,
    "operation": """operation-activity vornr operation-short-text operation-description ltxa1
        work-step arbeitsschritt arbeitsfolge afo avo ag kurztext-vorgang phase proceso processo
        lavorazione actividad atividade bewerking operace işlem operasyon операция операции
        operacji 工序 工程""",
    "step": """order orden ordre ordem ordine rank séquence secuencia sequenza sequência passo etapa
        stap volgorde kolejność pořadí sıra adım шаг порядок 顺序 步骤 工序号 工序顺序 順序
        opr-seq oper-seq""",
    "machine": f"""{_WORK_CENTRE} eqp eqpt equip mch res machine-list allowed-machine
        compatible-machine capable-machine possible-machine qualified-machine required-machine
        alternative-machine candidate-machine production-line line work-cell device asset anlage
        betriebsmittel poste équipement recurso equipo equipamento puesto-de-trabajo risorsa zasób
        stroj makine tezgah kaynak станок оборудование машина ресурс станка оборудования maszyny
        设备 机器 机台 资源 機械 設備""",
    "quantity": "parts items units",
    "duration": """proc run work-time working-time production-time execution-time task-time
        job-time lot-time batch-time total-time expected-duration manual-duration default-duration
        time-cycle time-cycle-manual est-prod-hours zeiten tempi
        ct manuelle-dauer standarddauer laufzeit maschinenzeit vorgabezeit ausführungszeit
        fertigungszeit zykluszeit taktzeit temps-opératoire temps-de-cycle temps-d-usinage
        temps-d-exécution temps-de-traitement tiempo-de-proceso tiempo-de-ciclo tiempo-de-operación
        tiempo-de-procesamiento tiempo-de-ejecución tempo-ciclo tempo-di-lavorazione duração
        tempo-de-execução tempo-de-processamento tempo-de-operação tempo-de-ciclo duur tijd
        bewerkingstijd czas-obróbki czas-operacji czas-wykonania doba doba-trvání süre işlem-süresi
        время длительность время-обработки трудоёмкость 工时 作业工时 标准工时 加工时间 加工時間
        作业时间 作業時間 処理時間 所要時間 时长 时间 時間""",
}

_FROM = """from start begin start-time von beginn anfang de du début desde inicio da dalle inizio
    van od başlangıç с начало 开始 开始时间 開始 从"""
_TO = """to until till end finish end-time bis ende à au fin hasta alle fine até fim tot do koniec
    bitiş по до конец 结束 结束时间 終了 到"""
_COPIES = "quantity qty units copies cantidad quantità quantidade"
_KINDS = "family product setup job job-type product-type type item part"
_IN_USE = "active enabled available in-use aktiv verfügbar actif disponible activo"
_SHIFTS = "shift shifts schedule schicht horaire horario turno 班次"

# Headings that have their role in one kind of table only, after those above.
LOCAL_HEADINGS = {
    "orders": {
        "job": "name reference ref demand id no nr number nummer référence referencia",
        "quantity": "amount units count demand volume anzahl unidades unités pezzi piezas peças",
        "release": """start start-date scheduled-date planned-start planned-start-date
            basic-start-date bas-start-date gstrp starttermin eckstarttermin startdatum
            date-de-début fecha-de-inicio""",
        "due": """finish-date end-date basic-finish-date basic-fin-date gltrp eckendtermin
            enddatum date-de-fin fecha-de-fin""",
        "after": "predecessor predecessors depends-on waits-for vorgänger prédécesseurs",
    },
    "machines": {
        "machine": "name id code",
        "work_centre": "group pool owner centre center gruppe groupe grupo gruppo",
        "count": f"{_COPIES} maximum",
        "calendar": _SHIFTS,
        "from": "shift-start shift-from work-start work-from schichtbeginn arbeitsbeginn",
        "to": "shift-end shift-to work-end work-to schichtende arbeitsende",
        "family": "current-setup initial-setup initial-family current-family set-up-for",
        "load_capacity": """load-capacity batch-capacity oven-capacity lots-per-load
            chargenkapazität ofenkapazität""",
        "capacity": """capacity production-capacity max-capacity kapazität capacité capacidad
            capacità capacidade capaciteit kapasite""",
        "status": f"{_IN_USE} condition in-service machine-status",
        "efficiency": """efficiency time-efficiency efficiency-factor efficiency-percent
            efficiency-pct leistungsgrad zeitgrad effizienz efficacité rendement eficiencia
            efficienza eficiência wydajność эффективность 效率""",
        "cleanup": """cleanup cleanup-time cleaning-time teardown teardown-time abrüstzeit
            reinigungszeit temps-de-nettoyage tiempo-de-limpieza""",
    },
    "operators": {
        "operator": "name crew team staff id resource",
        "skill": """machines machine work-centres work-centers work-centre work-center can-run
            can-operate qualified-for trained-on maschinen""",
        "count": f"{_COPIES} headcount people crew-size team-size",
        "calendar": _SHIFTS,
    },
    "tools": {"tool": "name id code resource", "count": f"{_COPIES} available stock"},
    "pins": {"start": "pinned-start fixed-start start-date starts starttermin date datum"},
    "progress": {
        "actual_start": f"{_FROM} started start-date",
        "actual_end": f"{_TO} ended end-date finish-date",
        "quantity_done": "yield output",
    },
    "shifts": {
        "calendar": "pattern schedule name shift schicht horaire horario turno 班次",
        "date": "date shift-date on-date datum fecha data tarih дата 日期 日付",
        "from": f"{_FROM} shift-start work-from hour-from",
        "to": f"{_TO} shift-end work-to hour-to",
        "status": f"{_IN_USE} value working worked open day-period period type kind art typ",
    },
    "downtime": {
        "from": f"{_FROM} start-date from-date date-from down-from date day datum fecha data 日期",
        "to": f"{_TO} end-date to-date date-to down-to down-until",
    },
    "changeovers": {
        "from": f"{_FROM} {_pairs('from', _KINDS)} previous before von-familie",
        "to": f"{_TO} {_pairs('to', _KINDS)} next after nach nach-familie vers para",
        "changeover": f"""changeover changeover-time umrüstzeit {HEADINGS["setup"]}
            {HEADINGS["duration"]} {RARE_HEADINGS["duration"]}""",
    },
}
OF_ORDERS = f"{_ORDER} {_RARE_ORDER} lot batch"  # the job headings that do not name a product

# Headings that tell one product's routings apart.
VARIANTS = """routing route recipe version revision variant process-plan production-version
    group-counter arbeitsplan variante fertigungsversion plangruppenzähler gamme"""

# The titles of sheets, and the names of files in a folder.
TITLES = {
    "routings": """routings routes processing-times process-times operation-times machining-times
        durations arbeitspläne arbeitsplan gammes rutas hojas-de-ruta cicli roteiros marszruty
        rotalar маршруты 工艺路线""",
    "orders": """orders jobs demands order-book backlog aufträge auftraege fertigungsaufträge
        commandes ordres pedidos órdenes ordini commesse ordens encomendas zlecenia zamówienia
        siparişler заказы 订单 工单 注文""",
    "machines": """machines resources work-centers work-centres workstations equipment maschinen
        arbeitsplätze ressourcen ressources postes máquinas recursos macchine risorse maszyny
        makineler станки оборудование 设备 机器 资源 設備""",
    "shifts": """shifts calendars working-hours working-times schichten kalender arbeitszeiten
        horaires équipes calendriers turnos calendarios turni zmiany vardiyalar смены 班次 日历""",
    "downtime": """downtimes maintenance holidays outages breakdowns time-off closures stillstände
        stillstand ausfälle ausfallzeiten wartung feiertage arrêts paradas mantenimiento fermi
        manutenzione manutenção przestoje duruşlar простои 停机""",
    "changeovers": """changeovers setups setup-times setup-matrix rüstzeiten rüstmatrix umrüstzeiten
        changements réglages cambios attrezzaggi trocas przezbrojenia переналадки 换型 换模""",
}
# Those of further sheets, which are left out with a warning if they are not understood.
FURTHER_TITLES = {
    "operators": """operators workers employees people staff personnel crews teams labour labor
        skills skill-matrix skills-matrix qualifications mitarbeiter bediener werker personal
        qualifikationen qualifikationsmatrix opérateurs operarios operadores operatori pracownicy
        операторы 人员 操作员 作業者""",
    "tools": """tools fixtures tooling jigs moulds molds dies werkzeuge vorrichtungen outils
        outillages herramientas moldes ferramentas attrezzature stampi narzędzia оснастка 模具""",
    "pins": """pins pinned pinned-operations pinned-steps fixed-operations fixed-starts
        fixierungen""",
    "progress": """progress wip work-in-progress status actuals confirmations bookings feedback
        fortschritt rückmeldungen avancement avance progreso avanzamento progresso andamento
        apontamentos voortgang postęp průběh ilerleme выполнение прогресс 进度 报工 進捗 実績""",
    "shifts": "rosters rotas overtime dienstplan überstunden",
    "downtime": "leaves absences vacations sickness urlaub abwesenheiten congés ausencias ferie",
}
# Sheets that look like orders or machines, and are not.
OTHER_TITLES = """products items parts materials stock inventory bom forecast history archive old
    done completed closed schedule result summary costs prices customers artikel produkte lager"""

# Patterns for the beginning of a word in a heading or a title that would change the plan. The
# first kind is never a machine's name; the second can be, as in "Tool grinder".
UNMODELLED = r"""set[ ]?up changeover rust(?:zeit|en) release ready arrival earliest due\b duedate
    deadline quantity qty menge stuck pieces pcs (?:lot|batch)[ ]?size amount priority prio weight
    predecessor successor preceden depends transport transfer travel wait lags?\b queue calendar
    shifts?\b downtime maintenance availab capacity operator worker alt(?:ernat\w*)?\b
    (?:clean\w*|mov\w+|prep\w*|tear[ ]?down|lead)[ ]?time (?:start|end|finish|delivery)[ ]?date
    frozen\b locked\b holiday"""
PERHAPS_UNMODELLED = r"""tool fixture mou?ld dies?\b jig batch campaign crew staff labou?r personnel
    employee skill technician manpower break clean prep tear[ ]?down mov(?:e|ing) freeze fixed firm
    pinned start efficien oee speed utili[sz] scrap yield overlap split parallel buffer bom\b
    bill[ ]of component parent assembl stock inventory overtime lunch remaining progress complete
    (?:in)?active (?:en|dis)abled deleted obsolete (?:in)?aktiv\b geloscht
    hours[ ](?:per|a|day)\b from$
    q[ ]?time pins?\b
    confirmed cool dry cur(?:e|ing) delay latest max\w*[ ]wait no[ ]wait resource[ ]type valid
    mitarbeiter bediener werker personal werkzeug vorrichtung charge schicht feiertag reinigung
    kapazit nachfolger vorganger stuckliste ausschuss fixiert gesperrt operateur outil nettoyage
    operario operador herramienta molde limpieza ferramenta attrezz stamp pracowni narzedz kalip
    оператор рабочи инструмент оснастк 人员 工人 操作员 模具 刀具 工装 作業者"""
# Resources that work beside a machine, not instead of one.
HELPERS = r"""operator worker person employee technician crew staff labou?r setter tool\b tooling
    fixture mou?ld\b jig\b die[ ]?\d mitarbeiter bediener werker werkzeug\b operateur outil
    operario operador оператор 工人 操作员"""

# Words in a heading's brackets that give it another role, or none: "Wait (max)", "Qty (done)".
QUALIFIERS = {
    "wait": {"max_wait": "max maximum maximal maximale longest limit", "": "before vorher vor"},
    "max_wait": {"": "before vorher vor"},
    "quantity": {"quantity_done": f"{_DONE} gut ist fertig", "scrap": f"{_SCRAPPED} ausschuss"},
    "start": {"actual_start": "actual real ist"},
    "end": {"actual_end": "actual real ist"},
}
# Words in a heading's brackets that, like a unit, leave its meaning as it is.
PLAIN_QUALIFIERS = """in en planned plan est estimated expected standard std avg average approx
    nominal target soll ordered order total net machine run after optional required decimal hh mm ss
    kg l t"""
STILL_OPEN = "open remaining left outstanding offen rest"  # in the heading of a quantity

# What a heading may have before or after its word, and still name the same thing.
NUMBERING = "number num no nr nummer numer index idx id"
NAMING = "name code label"
RARE_AFFIXES = """n numero número nombre nome nom código codice cod kod kodu nazwa adı bezeichnung
    ref reference key planned de di da do del du la the of in en номер код наименование 编号 编码
    名称 代码 号 名 番号 コード"""
# The last word of a column that holds labels, and so is no machine's.
IDENTIFYING = f"{NUMBERING} {NAMING} type class category group key"
DESCRIPTIVE = f"""note comment remark desc description bemerkung beschreibung customer client
    material status sum summe gesamt min minimum max maximum mean average avg count index row id no
    nr name date time unit uom of plant werk kostenstelle year jahr month week revision version
    {_SIZES}"""
# A column with one of these words in its heading has no bearing on the plan.
HARMLESS = f"""note comment remark desc description text info information detail reason cause
    customer client buyer contact address city country region email phone sales salesperson project
    contract po reference ref drawing revision rev version spec specification material colour color
    grade brand manufacturer model serial location site plant department area planner responsible
    author currency cost price revenue margin profit invoice sales-value order-value total sum
    average year month {_SIZES} bemerkung kommentar notiz hinweis beschreibung bezeichnung kurztext
    grund kunde kundenname zeichnung werkstoff farbe projekt werk standort abteilung kostenstelle
    preis kosten summe remarque commentaire désignation libellé motif prix coût nota comentario
    observaciones descripción motivo cliente precio coste costo commento descrizione prezzo
    observação descrição preço custo opmerking omschrijving reden klant prijs uwagi opis klient cena
    poznámka popis zákazník açıklama müşteri fiyat примечание комментарий описание причина клиент
    заказчик цена 备注 描述 说明 原因 客户 客户名称 价格 備考 説明 理由 顧客 得意先 価格"""
HARMLESS_DATES = """order-date ordered ordered-on entry-date entered created created-on created-at
    creation-date modified last-modified updated updated-at last-update invoice-date bestelldatum
    auftragsdatum angelegt-am date-de-commande fecha-de-pedido data-ordine"""
HARMLESS_TITLES = """note readme read help instruction info about cover title legend key content
    changelog customer client contact price cost summary history archive old chart dashboard
    deckblatt hinweise notizen anleitung legende kunden preise kosten archiv notas clientes precios
    clienti prezzi 说明 客户"""
# The statuses of a machine, and the kinds of row in a table of shifts.
IN_ORDER = """ok active available up working good operational in-service idle running production
    aktiv verfügbar actif activo"""
OUT_OF_SERVICE = """broken broken-down down defect defective out-of-service out-of-order unavailable
    inactive disabled retired scrapped sold decommissioned defekt kaputt außer-betrieb inaktiv
    stillgelegt en-panne hors-service inactif averiada averiado fuera-de-servicio guasto guasta"""
WORKED = """work shift regular normal overtime full-day morning afternoon evening night day early
    late open arbeit schicht früh spät nacht vormittag nachmittag matin après-midi mañana tarde"""
BREAK = """break lunch lunch-break meal meal-break coffee-break tea-break non-working pause
    mittagspause frühstückspause déjeuner descanso almuerzo pausa przerwa перерыв обед 午休 休憩"""
MONEY = "eur euro usd gbp chf pln czk try rub cny rmb jpy yen inr brl cost costs price kosten"
AT_WORK = "running run läuft on-machine 加工中 运行中 稼働中"
STATUSES = {
    "done": """done finished completed complete closed ended shipped delivered teco cnf erledigt
        fertig abgeschlossen beendet terminé terminée fini fait clôturé terminado terminada hecho
        finalizado finalizada completado completada cerrado completato completata finito terminato
        chiuso fatto concluído concluída feito gereed klaar voltooid afgerond zakończone zakończony
        zakończona gotowe wykonane hotovo dokončeno tamamlandı bitti выполнено выполнен выполнена
        завершено завершен завершена готово 完成 已完成 完工 已完工 完了""",
    "running": f"""{AT_WORK} started begun in-progress inprogress progress in-process in-work wip
        work-in-progress ongoing underway under-way in-production partial partly-done
        partially-completed partially-confirmed pcnf paused interrupted laufend begonnen gestartet
        angefangen in-arbeit in-bearbeitung teilrückgemeldet unterbrochen en-cours commencé démarré
        en-curso en-proceso en-progreso iniciado iniciada in-corso in-lavorazione avviato iniziato
        em-andamento em-curso em-execução bezig gestart in-bewerking w-toku w-trakcie rozpoczęte
        probíhá zahájeno devam-ediyor başladı в-работе выполняется начато 进行中 生产中 已开始
        進行中 作業中 着手""",
    "waiting": """open new planned scheduled released waiting pending queued ready to-do todo
        not-started not-begun unstarted created rel crtd offen neu geplant freigegeben wartend
        nicht-begonnen eröffnet ouvert à-faire planifié en-attente non-commencé lancé abierto
        abierta pendiente planificado liberado aperto pianificato da-fare in-attesa rilasciato
        aberto aberta pendente planejado gepland wachtend vrijgegeven otwarte planowane oczekuje
        otevřeno plánováno čeká açık bekliyor planlandı открыт запланировано ожидание не-начато
        未开始 待生产 已下达 等待 未着手 予定""",
    "cancelled": """cancelled canceled cancel void storniert annulé annulée cancelado cancelada
        anulado annullato geannuleerd anulowane zrušeno iptal отменен отменено 取消 已取消 中止""",
}
TOTALS = "total totals subtotal subtotals sum summe gesamt razem suma average"

UNITS = {
    "seconds": "s sec secs second seconds sek sekunden secondes seg segundos secondi sn с сек 秒",
    "minutes": """m min mins minute minutes minuten mn minutos minuti minuty dk dakika мин минуты
        минут 分 分钟""",
    "hours": """h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz saat ч
        час часы 小时 時間""",
    "days": "d day days tag tage j jour jours día días giorni dni gün дн дни дней 天 日",
    "weeks": "wk wks week weeks wochen semaines semanas",
}
PER = "per pro je par por al na на за 每"
PIECE = """piece pieces pc pcs pce unit units part parts item items ea each stück stk st pièce
    pièces unité pieza piezas pza unidad ud pezzo pz peça unidade stuk szt sztukę ks adet шт штуку
    件 个 個"""
KINDS_OF_VALUE = "text name id no nr number date datum einheit unidad kg"  # in a row of units
LOT = "lot batch order job op operation setup total los auftrag lote lotto partia партию 批"

YES = "yes y true 1 x ja j wahr oui vrai sí sim tak ano evet да 是 はい"
NO = "no n false 0 nein falsch non faux não nee nie ne hayır нет 否 いいえ"
TICKS = f"{YES} ✓ ✔ ✔️ ☑ √ ✅ × ● • + ok 2 3 4 5"  # the numbers are levels of skill
ATTENDANCE = {
    "always": f"{YES} always full fully throughout immer toujours siempre sempre",
    "setup": "setup set-up setups setup-only only-setup rüsten réglage preparación attrezzaggio",
    "no": f"{NO} never none nobody unattended unmanned jamais nunca",
}
UNLIMITED = """unlimited infinite infinity inf ∞ unbegrenzt unendlich illimité illimitée ilimitado
    ilimitada illimitato illimitata 无限"""
ALL = "all any * alle tous toutes todos todas tutti tutte wszystkie все 全部"
NOTHING = "- – — n/a none null nan nat 00.00.0000 00/00/0000 0000-00-00"
NONSTOP = "24/7 24x7 24h 7x24 always continuous nonstop non-stop"
SHIFT = "shift shift-name schicht turno 班次"
DAY_OFF = "off closed free frei geschlossen fermé repos cerrado libre chiuso folga wolne 休 休息"
URGENCY = (  # from the least
    "low c niedrig basse baja bassa baixa 低",
    "normal medium standard b mittel moyenne normale media 中",
    "high a hoch haute alta 高",
    "urgent rush critical dringend eilig urgente 紧急",
)

MONTHS = (
    "january jan januar jänner janvier janv enero ene gennaio gen janeiro januari",
    "february feb februar février févr fév febrero febbraio fevereiro februari",
    "march mar märz mrz mars marzo março maart mrt",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag maio mei",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil julio luglio lug julho",
    "august aug août agosto ago augustus",
    "september sep sept septembre septiembre settembre set setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro out",
    "november nov novembre noviembre novembro",
    "december dec dezember dez décembre diciembre dic dicembre dezembro",
)
WEEKDAYS = (
    "monday mon mo montag lundi lun lunes lunedì segunda seg maandag pon pn пн 周一 月",
    "tuesday tue tues tu dienstag di mardi mar martes martedì terça ter dinsdag wt вт 周二 火",
    "wednesday wed we mittwoch mi mercredi mer miércoles mié mercoledì quarta qua śr ср 周三 水",
    "thursday thu thur thurs th donnerstag do jeudi jeu jueves jue giovedì gio qui czw чт 周四 木",
    "friday fri fr freitag vendredi ven viernes vie venerdì sexta sex vrijdag vr pt пт 周五 金",
    "saturday sat sa samstag samedi sam sábado sáb sabato zaterdag za sobota sob сб 周六 土",
    "sunday sun su sonntag so dimanche dim domingo dom domenica zondag zo nd вс 周日 日",
)
DAY_RANGES = {
    "mon-sun": "daily all everyday every-day all-days täglich diario 每天",
    "mon-fri": "weekdays weekday workdays working-days m-f wochentags 工作日",
    "sat-sun": "weekend weekends wochenende 周末",
}
THROUGH = "to through thru till until bis au à al 至"
AND = "and und et y e"
