/**
 * Each line has a POSIX TZ rule, then the zones that follow it. A zone without a slash lies in the
 * region of the one before. The rules are those that an OpenWISP controller gives, so that a
 * document means the same wherever it is rendered.
 */
export const ZONE_RULES = `
<+14>-14 Etc/GMT-14
LINT-14 Pacific/Kiritimati
<+13>-13 Etc/GMT-13,Pacific/Kanton
PHOT-13 Pacific/Enderbury
TOT-13 Pacific/Tongatapu
<+12>-12 Etc/GMT-12
CHAST-12:45CHADT,M9.5.0/2:45,M4.1.0/3:45 Pacific/Chatham
FJT-12 Pacific/Fiji
GILT-12 Pacific/Tarawa
MHT-12 Pacific/Kwajalein,Majuro
NRT-12 Pacific/Nauru
NZST-12NZDT,M9.5.0,M4.1.0/3 Antarctica/McMurdo,South Pole,Pacific/Auckland
TVT-12 Pacific/Funafuti
WAKT-12 Pacific/Wake
WFT-12 Pacific/Wallis
<+11>-11 Asia/Srednekolymsk,Etc/GMT-11,Pacific/Bougainville,Pohnpei
ANAT-11ANAST,M3.5.0,M10.5.0/3 Asia/Anadyr
KOST-11 Pacific/Kosrae
MAGT-11MAGST,M3.5.0,M10.5.0/3 Asia/Magadan
MIST-11 Antarctica/Macquarie
NCT-11 Pacific/Noumea
NFT-11:30 Pacific/Norfolk
PETT-11PETST,M3.5.0,M10.5.0/3 Asia/Kamchatka
PONT-11 Pacific/Ponape
SBT-11 Pacific/Guadalcanal
VUT-11 Pacific/Efate
<+10>-10 Asia/Ust-Nera,Etc/GMT-10,Pacific/Chuuk
ChST-10 Pacific/Guam,Saipan
DDUT-10 Antarctica/DumontDUrville
EST-10 Australia/Brisbane,Lindeman
EST-10EST,M10.1.0,M4.1.0/3 Australia/Currie,Hobart,Melbourne,Sydney
LHST-10:30LHST-11,M10.1.0,M4.1.0 Australia/Lord Howe
PGT-10 Pacific/Port Moresby
SAKT-10SAKST,M3.5.0,M10.5.0/3 Asia/Sakhalin
TRUT-10 Pacific/Truk
VLAT-10VLAST,M3.5.0,M10.5.0/3 Asia/Vladivostok
<+09>-9 Asia/Chita,Khandyga,Etc/GMT-9
CST-9:30 Australia/Darwin
CST-9:30CST,M10.1.0,M4.1.0/3 Australia/Adelaide,Broken Hill
EIT-9 Asia/Jayapura
JST-9 Asia/Tokyo
KST-9 Asia/Pyongyang,Seoul
PWT-9 Pacific/Palau
TLT-9 Asia/Dili
YAKT-9YAKST,M3.5.0,M10.5.0/3 Asia/Yakutsk
<+08>-8 Etc/GMT-8
BNT-8 Asia/Brunei
CHOT-8 Asia/Choibalsan
CIT-8 Asia/Makassar
CST-8 Asia/Chongqing,Harbin,Kashgar,Macau,Shanghai,Taipei,Urumqi
CWST-8:45 Australia/Eucla
HKT-8 Asia/Hong Kong
IRKT-8IRKST,M3.5.0,M10.5.0/3 Asia/Irkutsk
MYT-8 Asia/Kuala Lumpur,Kuching
PHT-8 Asia/Manila
SGT-8 Asia/Singapore
ULAT-8 Asia/Ulaanbaatar
WST-8 Antarctica/Casey,Australia/Perth
<+07>-7 Asia/Barnaul,Tomsk,Etc/GMT-7
CXT-7 Indian/Christmas
DAVT-7 Antarctica/Davis
HOVT-7 Asia/Hovd
ICT-7 Asia/Bangkok,Ho Chi Minh,Phnom Penh,Vientiane
KRAT-7KRAST,M3.5.0,M10.5.0/3 Asia/Krasnoyarsk
OMST-7 Asia/Omsk
WIT-7 Asia/Jakarta,Pontianak
<+0630>-6:30 Asia/Yangon
<+06>-6 Asia/Qostanay,Etc/GMT-6
ALMT-6 Asia/Almaty
BDT-6 Asia/Dhaka
BTT-6 Asia/Thimphu
CCT-6:30 Indian/Cocos
IOT-6 Indian/Chagos
KGT-6 Asia/Bishkek
MMT-6:30 Asia/Rangoon
NOVT-6NOVST,M3.5.0,M10.5.0/3 Asia/Novokuznetsk,Novosibirsk
QYZT-6 Asia/Qyzylorda
VOST-6 Antarctica/Vostok
<+05>-5 Asia/Atyrau,Etc/GMT-5
AQTT-5 Asia/Aqtau,Aqtobe
IST-5:30 Asia/Colombo,Kolkata
MAWT-5 Antarctica/Mawson
MVT-5 Indian/Maldives
NPT-5:45 Asia/Kathmandu
ORAT-5 Asia/Oral
PKT-5 Asia/Karachi
TFT-5 Indian/Kerguelen
TJT-5 Asia/Dushanbe
TMT-5 Asia/Ashgabat
UZT-5 Asia/Samarkand,Tashkent
YEKT-5YEKST,M3.5.0,M10.5.0/3 Asia/Yekaterinburg
<+04>-4 Etc/GMT-4,Europe/Astrakhan,Saratov,Ulyanovsk
AFT-4:30 Asia/Kabul
AMT-4AMST,M3.5.0,M10.5.0/3 Asia/Yerevan
AZT-4AZST,M3.5.0/4,M10.5.0/5 Asia/Baku
GET-4 Asia/Tbilisi
GST-4 Asia/Dubai,Muscat
MSK-4 Europe/Moscow
MUT-4 Indian/Mauritius
RET-4 Indian/Reunion
SCT-4 Indian/Mahe
<+03>-3 Asia/Amman,Etc/GMT-3,Europe/Kirov
AST-3 Asia/Aden,Baghdad,Bahrain,Kuwait,Qatar,Riyadh
EAT-3 Africa/Addis Ababa,Asmara,Dar es Salaam,Djibouti,Kampala,Khartoum,Mogadishu,Nairobi,Indian/Antananarivo,Comoro,Mayotte
IRST-3:30IRDT,80/0,264/0 Asia/Tehran
SAMT-3SAMST,M3.5.0,M10.5.0/3 Europe/Samara
SYOT-3 Antarctica/Syowa
VOLT-3VOLST,M3.5.0,M10.5.0/3 Europe/Volgograd
<+02>-2 Etc/GMT-2
CAT-2 Africa/Blantyre,Bujumbura,Gaborone,Harare,Juba,Kigali,Lubumbashi,Lusaka,Maputo
EET-2 Africa/Cairo,Tripoli
EET-2EEST,M3.4.4/50,M10.4.4/50 Asia/Hebron
EET-2EEST,M3.5.0,M10.5.0/3 Europe/Kaliningrad,Minsk
EET-2EEST,M3.5.0/0,M10.5.0/0 Asia/Beirut
EET-2EEST,M3.5.0/3,M10.5.0/4 Asia/Famagusta,Nicosia,Europe/Athens,Bucharest,Chisinau,Helsinki,Istanbul,Kiev,Kyiv,Mariehamn,Riga,Simferopol,Sofia,Tallinn,Uzhgorod,Vilnius,Zaporozhye
EET-2EEST,M3.5.6/0:01,M9.1.5 Asia/Gaza
EET-2EEST,M4.1.5/0,M10.5.5/0 Asia/Damascus
IST-2IDT,M3.4.4/26,M10.5.0 Asia/Jerusalem
SAST-2 Africa/Johannesburg,Maseru,Mbabane
<+01>-1 Etc/GMT-1
CET-1 Africa/Algiers,Tunis
CET-1CEST,M3.5.0,M10.5.0/3 Africa/Ceuta,Arctic/Longyearbyen,Europe/Amsterdam,Andorra,Belgrade,Berlin,Bratislava,Brussels,Budapest,Busingen,Copenhagen,Gibraltar,Ljubljana,Luxembourg,Madrid,Malta,Monaco,Oslo,Paris,Podgorica,Prague,Rome,San Marino,Sarajevo,Skopje,Stockholm,Tirane,Vaduz,Vatican,Vienna,Warsaw,Zagreb,Zurich
WAT-1 Africa/Bangui,Brazzaville,Douala,Kinshasa,Lagos,Libreville,Luanda,Malabo,Ndjamena,Niamey,Porto-Novo
WAT-1WAST,M9.1.0,M4.1.0 Africa/Windhoek
<+00>0<+02>-2,M3.5.0/1,M10.5.0/3 Antarctica/Troll
GMT0 Africa/Abidjan,Accra,Bamako,Banjul,Bissau,Conakry,Dakar,Freetown,Lome,Monrovia,Nouakchott,Ouagadougou,Sao Tome,America/Danmarkshavn,Atlantic/Reykjavik,St Helena,Etc/GMT
GMT0BST,M3.5.0/1,M10.5.0 Europe/Guernsey,Isle of Man,Jersey,London
GMT0IST,M3.5.0/1,M10.5.0 Europe/Dublin
UTC UTC
WET0 Africa/Casablanca,El Aaiun
WET0WEST,M3.5.0/1,M10.5.0 Atlantic/Canary,Faroe,Madeira,Europe/Lisbon
<-01>1 Etc/GMT+1
AZOT1AZOST,M3.5.0/0,M10.5.0/1 Atlantic/Azores
CVT1 Atlantic/Cape Verde
EGT1EGST,M3.5.0/0,M10.5.0/1 America/Scoresbysund
<-02>2 Etc/GMT+2
FNT2 America/Noronha
GST2 Atlantic/South Georgia
<-03>3 America/Argentina/San Luis,America/Punta Arenas,Antarctica/Palmer,Etc/GMT+3
<-03>3<-02>,M3.5.0/-2,M10.5.0/-1 America/Nuuk
ART3 America/Argentina/Buenos Aires,Catamarca,Cordoba,Jujuy,La Rioja,Mendoza,Rio Gallegos,Salta,San Juan,Tucuman,Ushuaia
BRT3 America/Araguaina,Bahia,Belem,Fortaleza,Maceio,Recife,Santarem
BRT3BRST,M10.3.0/0,M2.3.0/0 America/Sao Paulo
GFT3 America/Cayenne
NST3:30NDT,M3.2.0/0:01,M11.1.0/0:01 America/St Johns
PMST3PMDT,M3.2.0,M11.1.0 America/Miquelon
ROTT3 Antarctica/Rothera
SRT3 America/Paramaribo
UYT3UYST,M10.1.0,M3.2.0 America/Montevideo
<-04>4 Etc/GMT+4
<-04>4<-03>,M9.1.6/24,M4.1.6/24 America/Santiago
AMT4 America/Boa Vista,Eirunepe,Manaus,Porto Velho,Rio Branco
AMT4AMST,M10.3.0/0,M2.3.0/0 America/Campo Grande,Cuiaba
AST4 America/Anguilla,Antigua,Aruba,Barbados,Blanc-Sablon,Curacao,Dominica,Grenada,Guadeloupe,Kralendijk,Lower Princes,Marigot,Martinique,Montserrat,Port of Spain,Puerto Rico,Santo Domingo,St Barthelemy,St Kitts,St Lucia,St Thomas,St Vincent,Tortola
AST4ADT,M3.2.0,M11.1.0 America/Glace Bay,Halifax,Moncton,Thule,Atlantic/Bermuda
AST4ADT,M3.2.0/0:01,M11.1.0/0:01 America/Goose Bay
BOT4 America/La Paz
FKT4FKST,M9.1.0,M4.3.0 Atlantic/Stanley
GYT4 America/Guyana
PYT4PYST,M10.1.0/0,M4.2.0/0 America/Asuncion
VET4:30 America/Caracas
<-05>5 Etc/GMT+5
COT5 America/Bogota
CST5CDT,M3.2.0/0,M10.5.0/1 America/Havana
ECT5 America/Guayaquil
EST5 America/Atikokan,Cayman,Jamaica,Panama,Port-au-Prince
EST5EDT,M3.2.0,M11.1.0 America/Detroit,Grand Turk,America/Indiana/Indianapolis,Marengo,Petersburg,Vevay,Vincennes,Winamac,America/Iqaluit,America/Kentucky/Louisville,Monticello,America/Montreal,Nassau,New York,Nipigon,Pangnirtung,Thunder Bay,Toronto
PET5 America/Lima
<-06>6 Etc/GMT+6
<-06>6<-05>,M9.1.6/22,M4.1.6/22 Pacific/Easter
CST6 America/Belize,Costa Rica,El Salvador,Guatemala,Managua,Regina,Swift Current,Tegucigalpa
CST6CDT,M3.2.0,M11.1.0 America/Chicago,America/Indiana/Knox,Tell City,America/Matamoros,Menominee,America/North Dakota/Beulah,Center,New Salem,America/Rainy River,Rankin Inlet,Resolute,Winnipeg
CST6CDT,M4.1.0,M10.5.0 America/Bahia Banderas,Cancun,Merida,Mexico City,Monterrey
GALT6 Pacific/Galapagos
<-07>7 Etc/GMT+7
MST7 America/Creston,Dawson Creek,Fort Nelson,Hermosillo,Phoenix
MST7MDT,M3.2.0,M11.1.0 America/Boise,Cambridge Bay,Denver,Edmonton,Inuvik,Ojinaga,Shiprock,Yellowknife
MST7MDT,M4.1.0,M10.5.0 America/Chihuahua,Mazatlan
<-08>8 Etc/GMT+8
PST8 Pacific/Pitcairn
PST8PDT,M3.2.0,M11.1.0 America/Dawson,Los Angeles,Tijuana,Vancouver,Whitehorse
PST8PDT,M4.1.0,M10.5.0 America/Santa Isabel
<-09>9 Etc/GMT+9
AKST9AKDT,M3.2.0,M11.1.0 America/Anchorage,Juneau,Metlakatla,Nome,Sitka,Yakutat
GAMT9 Pacific/Gambier
MART9:30 Pacific/Marquesas
<-10>10 Etc/GMT+10
CKT10 Pacific/Rarotonga
HAST10HADT,M3.2.0,M11.1.0 America/Adak
HST10 Pacific/Honolulu,Johnston
TAHT10 Pacific/Tahiti
TKT10 Pacific/Fakaofo
<-11>11 Etc/GMT+11
NUT11 Pacific/Niue
SST11 Pacific/Midway,Pago Pago
WST11 Pacific/Apia
<-12>12 Etc/GMT+12
`;
