NAME cuts
ROWS
 N  objective
 G  ae4bv_cut0
 G  ae4bv_cut1
 G  ae4bv_cut2
 G  ae4bv_cut3
 G  ae4bv_cut4
 G  ae4bv_cut5
 G  ae4bv_cut6
 G  ae4bv_cut7
 G  ae4bv_cut8
 G  ae4bv_cut9
 G  ae4bv_cut10
 G  ae4bv_cut11
 G  ae4bv_cut12
 G  ae4bv_cut13
 G  ae4bv_cut14
 G  ae4bv_cut15
 G  ae4bv_cut16
 G  ae4bv_cut17
 G  ae4bv_cut18
 G  ae4bv_cut19
 G  ae4bv_cut20
 G  ae4bv_cut21
 G  ae4bv_cut22
 G  ae4bv_cut23
 G  ae4bv_cut24
 L  ae4bv_cut25
 L  ae4bv_cut26
 L  ae4bv_cut27
 L  ae4bv_cut28
 L  ae4bv_cut29
 L  ae4bv_cut30
 L  ae4bv_cut31
 L  ae4bv_cut32
 L  ae4bv_cut33
 L  ae4bv_cut34
 L  ae4bv_cut35
 L  ae4bv_cut36
 L  ae4bv_cut37
 L  ae4bv_cut38
 L  ae4bv_cut39
 L  ae4bv_cut40
 L  ae4bv_cut41
 L  ae4bv_cut42
 L  ae4bv_cut43
 L  ae4bv_cut44
 L  ae4bv_cut45
 L  ae4bv_cut46
 L  ae4bv_cut47
 L  ae4bv_cut48
 L  ae4bv_cut49
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    make[0,0]  objective  0.0
    make[0,1]  ae4bv_cut0  -2.180953878180425
    make[0,1]  ae4bv_cut25  -0.42398561718670535
    make[0,2]  ae4bv_cut1  -1.2433920976224417
    make[0,2]  ae4bv_cut26  -1.511494436751294
    make[0,3]  objective  0.0
    make[1,0]  objective  0.0
    make[1,1]  ae4bv_cut2  -0.5897006772959832
    make[1,1]  ae4bv_cut27  -0.4023506076258938
    make[1,2]  ae4bv_cut3  -3.8966416647161424
    make[1,2]  ae4bv_cut28  -0.12331338845025641
    make[1,3]  objective  0.0
    make[2,0]  ae4bv_cut4  -0.9950453662342067
    make[2,0]  ae4bv_cut29  -4.2987796098990785
    make[2,1]  ae4bv_cut5  -2.0062872487830425
    make[2,1]  ae4bv_cut30  -0.6307398009646756
    make[2,2]  objective  0.0
    make[2,3]  objective  0.0
    make[3,0]  objective  0.0
    make[3,1]  ae4bv_cut6  -1.3027533796487916
    make[3,1]  ae4bv_cut31  0.191662978875643
    make[3,2]  objective  0.0
    make[3,3]  objective  0.0
    make[4,0]  objective  0.0
    make[4,1]  ae4bv_cut7  -1.073765807310145
    make[4,1]  ae4bv_cut32  -1.274846531388949
    make[4,2]  ae4bv_cut8  -2.2961143129632857
    make[4,2]  ae4bv_cut33  0.07985423363196276
    make[4,3]  objective  0.0
    make[5,0]  ae4bv_cut9  -0.06852906840450945
    make[5,0]  ae4bv_cut34  -0.1082016997890598
    make[5,1]  ae4bv_cut10  -0.5699758068496803
    make[5,1]  ae4bv_cut35  0.7115577777039286
    make[5,2]  ae4bv_cut11  -0.8340645324599172
    make[5,2]  ae4bv_cut36  0.05519847098060193
    make[5,3]  objective  0.0
    make[6,0]  objective  0.0
    make[6,1]  ae4bv_cut12  1.9252414220165122
    make[6,1]  ae4bv_cut37  0.39350351197867806
    make[6,2]  objective  0.0
    make[6,3]  objective  0.0
    make[7,0]  objective  0.0
    make[7,1]  ae4bv_cut13  2.1519277776575203
    make[7,1]  ae4bv_cut38  0.26722098311586784
    make[7,2]  objective  0.0
    make[7,3]  objective  0.0
    make[8,0]  objective  0.0
    make[8,1]  ae4bv_cut14  -1.4560906497171722
    make[8,1]  ae4bv_cut39  -0.9501029602904263
    make[8,2]  ae4bv_cut15  1.5870639774106818
    make[8,2]  ae4bv_cut40  -0.15050507298818872
    make[8,3]  objective  0.0
    make[9,0]  objective  0.0
    make[9,1]  ae4bv_cut16  -0.8475132199421793
    make[9,1]  ae4bv_cut41  -1.2157719158028133
    make[9,2]  ae4bv_cut17  -0.9360802198140465
    make[9,2]  ae4bv_cut42  -0.5462037079210599
    make[9,3]  objective  0.0
    make[10,0]  objective  0.0
    make[10,1]  objective  0.0
    make[10,2]  objective  0.0
    make[10,3]  objective  0.0
    make[11,0]  objective  0.0
    make[11,1]  objective  0.0
    make[11,2]  objective  0.0
    make[11,3]  objective  0.0
    make[12,0]  objective  0.0
    make[12,1]  objective  0.0
    make[12,2]  objective  0.0
    make[12,3]  objective  0.0
    make[13,0]  objective  0.0
    make[13,1]  objective  0.0
    make[13,2]  objective  0.0
    make[13,3]  objective  0.0
    make[14,0]  objective  0.0
    make[14,1]  objective  0.0
    make[14,2]  objective  0.0
    make[14,3]  objective  0.0
    make[15,0]  objective  0.0
    make[15,1]  objective  0.0
    make[15,2]  objective  0.0
    make[15,3]  objective  0.0
    use[0,0]  objective  0.0
    use[0,1]  ae4bv_cut18  -3.1047416392319613
    use[0,1]  ae4bv_cut43  -1.1720833880444235
    use[0,2]  ae4bv_cut19  0.4175841658325856
    use[0,2]  ae4bv_cut44  -0.21251188972455282
    use[0,3]  objective  0.0
    use[1,0]  objective  0.0
    use[1,1]  ae4bv_cut20  -1.1070149246595093
    use[1,1]  ae4bv_cut45  -2.3048052074037173
    use[1,2]  ae4bv_cut21  -0.6139441078408652
    use[1,2]  ae4bv_cut46  0.09152136149856371
    use[1,3]  objective  0.0
    use[2,0]  ae4bv_cut22  -0.6099995986252971
    use[2,0]  ae4bv_cut47  -2.6977333210247885
    use[2,1]  objective  0.0
    use[2,2]  objective  0.0
    use[2,3]  objective  0.0
    use[3,0]  objective  0.0
    use[3,1]  objective  0.0
    use[3,2]  objective  0.0
    use[3,3]  objective  0.0
    use[4,0]  objective  0.0
    use[4,1]  objective  0.0
    use[4,2]  objective  0.0
    use[4,3]  objective  0.0
    use[5,0]  ae4bv_cut23  0.25251222670496665
    use[5,0]  ae4bv_cut48  -0.27976531088760925
    use[5,1]  objective  0.0
    use[5,2]  ae4bv_cut24  -1.1424396930449667
    use[5,2]  ae4bv_cut49  -1.2451295164861396
    use[5,3]  objective  0.0
    use[6,0]  objective  0.0
    use[6,1]  objective  0.0
    use[6,2]  objective  0.0
    use[6,3]  objective  0.0
    use[7,0]  objective  0.0
    use[7,1]  objective  0.0
    use[7,2]  objective  0.0
    use[7,3]  objective  0.0
    MARKER    'MARKER'                 'INTEND'
    ae4bv_h0  ae4bv_cut0  -0.413801908493042
    ae4bv_h0  ae4bv_cut1  0.2166888564825058
    ae4bv_h0  ae4bv_cut2  0.21960553526878357
    ae4bv_h0  ae4bv_cut3  -0.6529704928398132
    ae4bv_h0  ae4bv_cut4  0.3399386703968048
    ae4bv_h0  ae4bv_cut5  0.3321642577648163
    ae4bv_h0  ae4bv_cut6  0.11465208232402802
    ae4bv_h0  ae4bv_cut7  -0.41746455430984497
    ae4bv_h0  ae4bv_cut8  -0.28183332085609436
    ae4bv_h0  ae4bv_cut9  0.039942897856235504
    ae4bv_h0  ae4bv_cut10  -0.4342401325702667
    ae4bv_h0  ae4bv_cut11  -0.04383294656872749
    ae4bv_h0  ae4bv_cut12  0.09936156868934631
    ae4bv_h0  ae4bv_cut13  0.49681469798088074
    ae4bv_h0  ae4bv_cut14  0.41819047927856445
    ae4bv_h0  ae4bv_cut15  0.2909635603427887
    ae4bv_h0  ae4bv_cut16  0.14646019041538239
    ae4bv_h0  ae4bv_cut17  0.00197427487000823
    ae4bv_h0  ae4bv_cut18  -0.49866023659706116
    ae4bv_h0  ae4bv_cut19  0.06908576935529709
    ae4bv_h0  ae4bv_cut20  0.5206365585327148
    ae4bv_h0  ae4bv_cut21  -0.2660911977291107
    ae4bv_h0  ae4bv_cut22  0.18940110504627228
    ae4bv_h0  ae4bv_cut23  0.37362825870513916
    ae4bv_h0  ae4bv_cut24  0.2327243834733963
    ae4bv_h0  ae4bv_cut25  -0.413801908493042
    ae4bv_h0  ae4bv_cut26  0.2166888564825058
    ae4bv_h0  ae4bv_cut27  0.21960553526878357
    ae4bv_h0  ae4bv_cut28  -0.6529704928398132
    ae4bv_h0  ae4bv_cut29  0.3399386703968048
    ae4bv_h0  ae4bv_cut30  0.3321642577648163
    ae4bv_h0  ae4bv_cut31  0.11465208232402802
    ae4bv_h0  ae4bv_cut32  -0.41746455430984497
    ae4bv_h0  ae4bv_cut33  -0.28183332085609436
    ae4bv_h0  ae4bv_cut34  0.039942897856235504
    ae4bv_h0  ae4bv_cut35  -0.4342401325702667
    ae4bv_h0  ae4bv_cut36  -0.04383294656872749
    ae4bv_h0  ae4bv_cut37  0.09936156868934631
    ae4bv_h0  ae4bv_cut38  0.49681469798088074
    ae4bv_h0  ae4bv_cut39  0.41819047927856445
    ae4bv_h0  ae4bv_cut40  0.2909635603427887
    ae4bv_h0  ae4bv_cut41  0.14646019041538239
    ae4bv_h0  ae4bv_cut42  0.00197427487000823
    ae4bv_h0  ae4bv_cut43  -0.49866023659706116
    ae4bv_h0  ae4bv_cut44  0.06908576935529709
    ae4bv_h0  ae4bv_cut45  0.5206365585327148
    ae4bv_h0  ae4bv_cut46  -0.2660911977291107
    ae4bv_h0  ae4bv_cut47  0.18940110504627228
    ae4bv_h0  ae4bv_cut48  0.37362825870513916
    ae4bv_h0  ae4bv_cut49  0.2327243834733963
    ae4bv_h1  ae4bv_cut0  0.31308144330978394
    ae4bv_h1  ae4bv_cut1  0.6628104448318481
    ae4bv_h1  ae4bv_cut2  0.013762431219220161
    ae4bv_h1  ae4bv_cut3  0.38424670696258545
    ae4bv_h1  ae4bv_cut4  -0.6060073375701904
    ae4bv_h1  ae4bv_cut5  -0.3126053810119629
    ae4bv_h1  ae4bv_cut6  0.006909435149282217
    ae4bv_h1  ae4bv_cut7  -0.10775645822286606
    ae4bv_h1  ae4bv_cut8  -0.37368887662887573
    ae4bv_h1  ae4bv_cut9  0.04191916063427925
    ae4bv_h1  ae4bv_cut10  0.19207456707954407
    ae4bv_h1  ae4bv_cut11  -0.20789383351802826
    ae4bv_h1  ae4bv_cut12  -0.4253690540790558
    ae4bv_h1  ae4bv_cut13  -0.08478372544050217
    ae4bv_h1  ae4bv_cut14  0.0641942247748375
    ae4bv_h1  ae4bv_cut15  -0.13177359104156494
    ae4bv_h1  ae4bv_cut16  -0.3744255602359772
    ae4bv_h1  ae4bv_cut17  -0.538401186466217
    ae4bv_h1  ae4bv_cut18  0.5965654850006104
    ae4bv_h1  ae4bv_cut19  -0.06246017664670944
    ae4bv_h1  ae4bv_cut20  -0.4396365284919739
    ae4bv_h1  ae4bv_cut21  -0.21906033158302307
    ae4bv_h1  ae4bv_cut22  -0.3988288342952728
    ae4bv_h1  ae4bv_cut23  0.10890350490808487
    ae4bv_h1  ae4bv_cut24  -0.5064854025840759
    ae4bv_h1  ae4bv_cut25  0.31308144330978394
    ae4bv_h1  ae4bv_cut26  0.6628104448318481
    ae4bv_h1  ae4bv_cut27  0.013762431219220161
    ae4bv_h1  ae4bv_cut28  0.38424670696258545
    ae4bv_h1  ae4bv_cut29  -0.6060073375701904
    ae4bv_h1  ae4bv_cut30  -0.3126053810119629
    ae4bv_h1  ae4bv_cut31  0.006909435149282217
    ae4bv_h1  ae4bv_cut32  -0.10775645822286606
    ae4bv_h1  ae4bv_cut33  -0.37368887662887573
    ae4bv_h1  ae4bv_cut34  0.04191916063427925
    ae4bv_h1  ae4bv_cut35  0.19207456707954407
    ae4bv_h1  ae4bv_cut36  -0.20789383351802826
    ae4bv_h1  ae4bv_cut37  -0.4253690540790558
    ae4bv_h1  ae4bv_cut38  -0.08478372544050217
    ae4bv_h1  ae4bv_cut39  0.0641942247748375
    ae4bv_h1  ae4bv_cut40  -0.13177359104156494
    ae4bv_h1  ae4bv_cut41  -0.3744255602359772
    ae4bv_h1  ae4bv_cut42  -0.538401186466217
    ae4bv_h1  ae4bv_cut43  0.5965654850006104
    ae4bv_h1  ae4bv_cut44  -0.06246017664670944
    ae4bv_h1  ae4bv_cut45  -0.4396365284919739
    ae4bv_h1  ae4bv_cut46  -0.21906033158302307
    ae4bv_h1  ae4bv_cut47  -0.3988288342952728
    ae4bv_h1  ae4bv_cut48  0.10890350490808487
    ae4bv_h1  ae4bv_cut49  -0.5064854025840759
    ae4bv_h2  ae4bv_cut0  -0.2249635010957718
    ae4bv_h2  ae4bv_cut1  0.10215877741575241
    ae4bv_h2  ae4bv_cut2  -0.31988102197647095
    ae4bv_h2  ae4bv_cut3  -0.235587015748024
    ae4bv_h2  ae4bv_cut4  -0.41697654128074646
    ae4bv_h2  ae4bv_cut5  -0.16242705285549164
    ae4bv_h2  ae4bv_cut6  -0.42895376682281494
    ae4bv_h2  ae4bv_cut7  0.3020049035549164
    ae4bv_h2  ae4bv_cut8  0.4249173402786255
    ae4bv_h2  ae4bv_cut9  0.10962893068790436
    ae4bv_h2  ae4bv_cut10  -0.0003395360254216939
    ae4bv_h2  ae4bv_cut11  0.23841287195682526
    ae4bv_h2  ae4bv_cut12  -0.4863497018814087
    ae4bv_h2  ae4bv_cut13  -0.39643964171409607
    ae4bv_h2  ae4bv_cut14  -0.2810315787792206
    ae4bv_h2  ae4bv_cut15  -0.33363234996795654
    ae4bv_h2  ae4bv_cut16  0.28567951917648315
    ae4bv_h2  ae4bv_cut17  -0.3037940561771393
    ae4bv_h2  ae4bv_cut18  -0.0017183623276650906
    ae4bv_h2  ae4bv_cut19  -0.2479954957962036
    ae4bv_h2  ae4bv_cut20  -0.11108174175024033
    ae4bv_h2  ae4bv_cut21  -0.02176748588681221
    ae4bv_h2  ae4bv_cut22  -0.2656709849834442
    ae4bv_h2  ae4bv_cut23  0.07263370603322983
    ae4bv_h2  ae4bv_cut24  0.3737846910953522
    ae4bv_h2  ae4bv_cut25  -0.2249635010957718
    ae4bv_h2  ae4bv_cut26  0.10215877741575241
    ae4bv_h2  ae4bv_cut27  -0.31988102197647095
    ae4bv_h2  ae4bv_cut28  -0.235587015748024
    ae4bv_h2  ae4bv_cut29  -0.41697654128074646
    ae4bv_h2  ae4bv_cut30  -0.16242705285549164
    ae4bv_h2  ae4bv_cut31  -0.42895376682281494
    ae4bv_h2  ae4bv_cut32  0.3020049035549164
    ae4bv_h2  ae4bv_cut33  0.4249173402786255
    ae4bv_h2  ae4bv_cut34  0.10962893068790436
    ae4bv_h2  ae4bv_cut35  -0.0003395360254216939
    ae4bv_h2  ae4bv_cut36  0.23841287195682526
    ae4bv_h2  ae4bv_cut37  -0.4863497018814087
    ae4bv_h2  ae4bv_cut38  -0.39643964171409607
    ae4bv_h2  ae4bv_cut39  -0.2810315787792206
    ae4bv_h2  ae4bv_cut40  -0.33363234996795654
    ae4bv_h2  ae4bv_cut41  0.28567951917648315
    ae4bv_h2  ae4bv_cut42  -0.3037940561771393
    ae4bv_h2  ae4bv_cut43  -0.0017183623276650906
    ae4bv_h2  ae4bv_cut44  -0.2479954957962036
    ae4bv_h2  ae4bv_cut45  -0.11108174175024033
    ae4bv_h2  ae4bv_cut46  -0.02176748588681221
    ae4bv_h2  ae4bv_cut47  -0.2656709849834442
    ae4bv_h2  ae4bv_cut48  0.07263370603322983
    ae4bv_h2  ae4bv_cut49  0.3737846910953522
RHS
    RHS       ae4bv_cut0  -2.7543444087361912
    RHS       ae4bv_cut1  -0.8211520557139824
    RHS       ae4bv_cut2  -0.34780276298884827
    RHS       ae4bv_cut3  -3.9594015730738796
    RHS       ae4bv_cut4  -1.5287172016075488
    RHS       ae4bv_cut5  -0.6159909869958433
    RHS       ae4bv_cut6  -0.5905988254513939
    RHS       ae4bv_cut7  -2.1250015961074853
    RHS       ae4bv_cut8  -2.585942536662813
    RHS       ae4bv_cut9  -0.032052376780350667
    RHS       ae4bv_cut10  -2.345225044737329
    RHS       ae4bv_cut11  -1.1541215002010219
    RHS       ae4bv_cut12  0.46984838705036225
    RHS       ae4bv_cut13  1.6698955243078073
    RHS       ae4bv_cut14  -0.0832482688249474
    RHS       ae4bv_cut15  1.000929425000744
    RHS       ae4bv_cut16  -1.1922929552401555
    RHS       ae4bv_cut17  -1.4272737330376417
    RHS       ae4bv_cut18  -3.718279093254088
    RHS       ae4bv_cut19  -0.0400785797172718
    RHS       ae4bv_cut20  -0.652436283505784
    RHS       ae4bv_cut21  -1.1897875426398672
    RHS       ae4bv_cut22  -1.0122354809503982
    RHS       ae4bv_cut23  0.7743979096843403
    RHS       ae4bv_cut24  -1.4970257669070364
    RHS       ae4bv_cut25  -0.20205947347987063
    RHS       ae4bv_cut26  0.5054153871716911
    RHS       ae4bv_cut27  0.9343370925035872
    RHS       ae4bv_cut28  -0.18607329680799367
    RHS       ae4bv_cut29  -1.5287172016075488
    RHS       ae4bv_cut30  1.4947986373337057
    RHS       ae4bv_cut31  1.2375669215449634
    RHS       ae4bv_cut32  -1.2357092371039062
    RHS       ae4bv_cut33  0.22795641149298262
    RHS       ae4bv_cut34  0.16013757034670117
    RHS       ae4bv_cut35  0.08955640133263332
    RHS       ae4bv_cut36  0.5577823256670982
    RHS       ae4bv_cut37  1.2176842827709393
    RHS       ae4bv_cut38  2.4079144629248708
    RHS       ae4bv_cut39  1.1133142166377403
    RHS       ae4bv_cut40  1.334168559854902
    RHS       ae4bv_cut41  0.6287410182772941
    RHS       ae4bv_cut42  0.7050987083948107
    RHS       ae4bv_cut43  -0.4046437657119366
    RHS       ae4bv_cut44  0.3917758896619761
    RHS       ae4bv_cut45  0.9952317062335201
    RHS       ae4bv_cut46  -0.4843220733004383
    RHS       ae4bv_cut47  -1.0122354809503982
    RHS       ae4bv_cut48  1.1558134128689561
    RHS       ae4bv_cut49  1.3858247811574511
BOUNDS
 FX BOUND     make[0,0]  1.0
 BV BOUND     make[0,1]
 BV BOUND     make[0,2]
 FX BOUND     make[0,3]  -0.0
 FX BOUND     make[1,0]  1.0
 BV BOUND     make[1,1]
 BV BOUND     make[1,2]
 FX BOUND     make[1,3]  -0.0
 BV BOUND     make[2,0]
 BV BOUND     make[2,1]
 FX BOUND     make[2,2]  -0.0
 FX BOUND     make[2,3]  -0.0
 FX BOUND     make[3,0]  1.0
 BV BOUND     make[3,1]
 FX BOUND     make[3,2]  -0.0
 FX BOUND     make[3,3]  -0.0
 FX BOUND     make[4,0]  1.0
 BV BOUND     make[4,1]
 BV BOUND     make[4,2]
 FX BOUND     make[4,3]  -0.0
 BV BOUND     make[5,0]
 BV BOUND     make[5,1]
 BV BOUND     make[5,2]
 FX BOUND     make[5,3]  -0.0
 FX BOUND     make[6,0]  -0.0
 BV BOUND     make[6,1]
 FX BOUND     make[6,2]  1.0
 FX BOUND     make[6,3]  -0.0
 FX BOUND     make[7,0]  -0.0
 BV BOUND     make[7,1]
 FX BOUND     make[7,2]  1.0
 FX BOUND     make[7,3]  -0.0
 FX BOUND     make[8,0]  -0.0
 BV BOUND     make[8,1]
 BV BOUND     make[8,2]
 FX BOUND     make[8,3]  -0.0
 FX BOUND     make[9,0]  -0.0
 BV BOUND     make[9,1]
 BV BOUND     make[9,2]
 FX BOUND     make[9,3]  -0.0
 FX BOUND     make[10,0]  -0.0
 FX BOUND     make[10,1]  -0.0
 FX BOUND     make[10,2]  -0.0
 FX BOUND     make[10,3]  -0.0
 FX BOUND     make[11,0]  -0.0
 FX BOUND     make[11,1]  -0.0
 FX BOUND     make[11,2]  -0.0
 FX BOUND     make[11,3]  -0.0
 FX BOUND     make[12,0]  -0.0
 FX BOUND     make[12,1]  -0.0
 FX BOUND     make[12,2]  -0.0
 FX BOUND     make[12,3]  -0.0
 FX BOUND     make[13,0]  -0.0
 FX BOUND     make[13,1]  -0.0
 FX BOUND     make[13,2]  -0.0
 FX BOUND     make[13,3]  -0.0
 FX BOUND     make[14,0]  -0.0
 FX BOUND     make[14,1]  -0.0
 FX BOUND     make[14,2]  -0.0
 FX BOUND     make[14,3]  -0.0
 FX BOUND     make[15,0]  -0.0
 FX BOUND     make[15,1]  -0.0
 FX BOUND     make[15,2]  -0.0
 FX BOUND     make[15,3]  -0.0
 FX BOUND     use[0,0]  1.0
 BV BOUND     use[0,1]
 BV BOUND     use[0,2]
 FX BOUND     use[0,3]  -0.0
 FX BOUND     use[1,0]  1.0
 BV BOUND     use[1,1]
 BV BOUND     use[1,2]
 FX BOUND     use[1,3]  -0.0
 BV BOUND     use[2,0]
 FX BOUND     use[2,1]  1.0
 FX BOUND     use[2,2]  1.0
 FX BOUND     use[2,3]  -0.0
 FX BOUND     use[3,0]  1.0
 FX BOUND     use[3,1]  1.0
 FX BOUND     use[3,2]  1.0
 FX BOUND     use[3,3]  -0.0
 FX BOUND     use[4,0]  1.0
 FX BOUND     use[4,1]  1.0
 FX BOUND     use[4,2]  1.0
 FX BOUND     use[4,3]  -0.0
 BV BOUND     use[5,0]
 FX BOUND     use[5,1]  1.0
 BV BOUND     use[5,2]
 FX BOUND     use[5,3]  -0.0
 FX BOUND     use[6,0]  -0.0
 FX BOUND     use[6,1]  -0.0
 FX BOUND     use[6,2]  -0.0
 FX BOUND     use[6,3]  -0.0
 FX BOUND     use[7,0]  -0.0
 FX BOUND     use[7,1]  -0.0
 FX BOUND     use[7,2]  -0.0
 FX BOUND     use[7,3]  -0.0
 LO BOUND     ae4bv_h0  0.5768153667449951
 UP BOUND     ae4bv_h0  4.195356369018555
 LO BOUND     ae4bv_h1  -2.7238543033599854
 UP BOUND     ae4bv_h1  2.53930401802063
 LO BOUND     ae4bv_h2  -2.156440496444702
 UP BOUND     ae4bv_h2  1.5595686435699463
ENDATA
