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
 L  ae4bv_cut21
 L  ae4bv_cut22
 L  ae4bv_cut23
 L  ae4bv_cut24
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
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    make[0,0]  objective  0.0
    make[0,1]  ae4bv_cut0  -1.1121294284836583
    make[0,1]  ae4bv_cut21  -0.9309259379439389
    make[0,2]  ae4bv_cut1  -0.5640144657961561
    make[0,2]  ae4bv_cut22  -0.6809072005858565
    make[0,3]  objective  0.0
    make[1,0]  objective  0.0
    make[1,1]  ae4bv_cut2  -0.9470494474056064
    make[1,1]  ae4bv_cut23  -1.129925392106618
    make[1,2]  ae4bv_cut3  -1.1595149915952279
    make[1,2]  ae4bv_cut24  -0.9759832625007969
    make[1,3]  objective  0.0
    make[2,0]  ae4bv_cut4  -1.0442807873073217
    make[2,0]  ae4bv_cut25  -1.2546986246921707
    make[2,1]  objective  0.0
    make[2,2]  objective  0.0
    make[2,3]  objective  0.0
    make[3,0]  objective  0.0
    make[3,1]  ae4bv_cut5  -1.415627499143882
    make[3,1]  ae4bv_cut26  -1.1878824614089436
    make[3,2]  objective  0.0
    make[3,3]  objective  0.0
    make[4,0]  objective  0.0
    make[4,1]  ae4bv_cut6  -0.7613039615967566
    make[4,1]  ae4bv_cut27  -0.6350134056941348
    make[4,2]  objective  0.0
    make[4,3]  objective  0.0
    make[5,0]  ae4bv_cut7  -0.9315517611821076
    make[5,0]  ae4bv_cut28  -1.1089590133218041
    make[5,1]  ae4bv_cut8  -1.2524695495295979
    make[5,1]  ae4bv_cut29  -1.0474945834622442
    make[5,2]  ae4bv_cut9  -0.66797493132015
    make[5,2]  ae4bv_cut30  -0.5656072037755338
    make[5,3]  objective  0.0
    make[6,0]  objective  0.0
    make[6,1]  objective  0.0
    make[6,2]  objective  0.0
    make[6,3]  objective  0.0
    make[7,0]  objective  0.0
    make[7,1]  ae4bv_cut10  -0.9954733175869932
    make[7,1]  ae4bv_cut31  -1.196016377291111
    make[7,2]  objective  0.0
    make[7,3]  objective  0.0
    make[8,0]  objective  0.0
    make[8,1]  ae4bv_cut11  -0.6273884273093258
    make[8,1]  ae4bv_cut32  -0.7439961016028348
    make[8,2]  objective  0.0
    make[8,3]  objective  0.0
    make[9,0]  objective  0.0
    make[9,1]  ae4bv_cut12  -1.0168405846946398
    make[9,1]  ae4bv_cut33  -1.2179221528266053
    make[9,2]  ae4bv_cut13  -1.0570941732330743
    make[9,2]  ae4bv_cut34  -0.8857378838946637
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
    use[0,1]  ae4bv_cut14  -1.0796874210853074
    use[0,1]  ae4bv_cut35  -0.9039541187151525
    use[0,2]  ae4bv_cut15  -0.563181520004166
    use[0,2]  ae4bv_cut36  -0.66736707938617
    use[0,3]  objective  0.0
    use[1,0]  objective  0.0
    use[1,1]  ae4bv_cut16  -0.9369033005698987
    use[1,1]  ae4bv_cut37  -1.1188586038875947
    use[1,2]  ae4bv_cut17  -1.2531895299629343
    use[1,2]  ae4bv_cut38  -1.053806772629815
    use[1,3]  objective  0.0
    use[2,0]  ae4bv_cut18  -1.160048631916851
    use[2,0]  ae4bv_cut39  -1.3927692324698882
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
    use[5,0]  ae4bv_cut19  -0.8358628984261574
    use[5,0]  ae4bv_cut40  -1.001238120744145
    use[5,1]  objective  0.0
    use[5,2]  ae4bv_cut20  -0.8778822268813631
    use[5,2]  ae4bv_cut41  -1.0441028325551378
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
    ae4bv_h0  ae4bv_cut0  0.048585738986730576
    ae4bv_h0  ae4bv_cut1  -0.015964578837156296
    ae4bv_h0  ae4bv_cut2  -0.05361267924308777
    ae4bv_h0  ae4bv_cut3  0.06452673673629761
    ae4bv_h0  ae4bv_cut4  -0.06585375219583511
    ae4bv_h0  ae4bv_cut5  0.06585148721933365
    ae4bv_h0  ae4bv_cut6  0.03159768134355545
    ae4bv_h0  ae4bv_cut7  -0.05335834622383118
    ae4bv_h0  ae4bv_cut8  0.053128503262996674
    ae4bv_h0  ae4bv_cut9  0.018532784655690193
    ae4bv_h0  ae4bv_cut10  -0.05972190946340561
    ae4bv_h0  ae4bv_cut11  -0.03177087754011154
    ae4bv_h0  ae4bv_cut12  -0.07242315262556076
    ae4bv_h0  ae4bv_cut13  0.06673211604356766
    ae4bv_h0  ae4bv_cut14  0.03848489373922348
    ae4bv_h0  ae4bv_cut15  -0.026062527671456337
    ae4bv_h0  ae4bv_cut16  -0.05294422805309296
    ae4bv_h0  ae4bv_cut17  0.0619143471121788
    ae4bv_h0  ae4bv_cut18  -0.08772420883178711
    ae4bv_h0  ae4bv_cut19  -0.0593651719391346
    ae4bv_h0  ae4bv_cut20  -0.04941513389348984
    ae4bv_h0  ae4bv_cut21  0.048585738986730576
    ae4bv_h0  ae4bv_cut22  -0.015964578837156296
    ae4bv_h0  ae4bv_cut23  -0.05361267924308777
    ae4bv_h0  ae4bv_cut24  0.06452673673629761
    ae4bv_h0  ae4bv_cut25  -0.06585375219583511
    ae4bv_h0  ae4bv_cut26  0.06585148721933365
    ae4bv_h0  ae4bv_cut27  0.03159768134355545
    ae4bv_h0  ae4bv_cut28  -0.05335834622383118
    ae4bv_h0  ae4bv_cut29  0.053128503262996674
    ae4bv_h0  ae4bv_cut30  0.018532784655690193
    ae4bv_h0  ae4bv_cut31  -0.05972190946340561
    ae4bv_h0  ae4bv_cut32  -0.03177087754011154
    ae4bv_h0  ae4bv_cut33  -0.07242315262556076
    ae4bv_h0  ae4bv_cut34  0.06673211604356766
    ae4bv_h0  ae4bv_cut35  0.03848489373922348
    ae4bv_h0  ae4bv_cut36  -0.026062527671456337
    ae4bv_h0  ae4bv_cut37  -0.05294422805309296
    ae4bv_h0  ae4bv_cut38  0.0619143471121788
    ae4bv_h0  ae4bv_cut39  -0.08772420883178711
    ae4bv_h0  ae4bv_cut40  -0.0593651719391346
    ae4bv_h0  ae4bv_cut41  -0.04941513389348984
    ae4bv_h1  ae4bv_cut0  -0.06547480821609497
    ae4bv_h1  ae4bv_cut1  0.05020501837134361
    ae4bv_h1  ae4bv_cut2  0.06448522955179214
    ae4bv_h1  ae4bv_cut3  -0.0616549551486969
    ae4bv_h1  ae4bv_cut4  0.08291495591402054
    ae4bv_h1  ae4bv_cut5  -0.07801991701126099
    ae4bv_h1  ae4bv_cut6  -0.04747474193572998
    ae4bv_h1  ae4bv_cut7  0.06055564060807228
    ae4bv_h1  ae4bv_cut8  -0.07487946003675461
    ae4bv_h1  ae4bv_cut9  -0.030836261808872223
    ae4bv_h1  ae4bv_cut10  0.07930008322000504
    ae4bv_h1  ae4bv_cut11  0.0368485301733017
    ae4bv_h1  ae4bv_cut12  0.07554470002651215
    ae4bv_h1  ae4bv_cut13  -0.062439508736133575
    ae4bv_h1  ae4bv_cut14  -0.06376156210899353
    ae4bv_h1  ae4bv_cut15  0.0341651551425457
    ae4bv_h1  ae4bv_cut16  0.06525969505310059
    ae4bv_h1  ae4bv_cut17  -0.06730446219444275
    ae4bv_h1  ae4bv_cut18  0.08955468982458115
    ae4bv_h1  ae4bv_cut19  0.06342849880456924
    ae4bv_h1  ae4bv_cut20  0.05648130550980568
    ae4bv_h1  ae4bv_cut21  -0.06547480821609497
    ae4bv_h1  ae4bv_cut22  0.05020501837134361
    ae4bv_h1  ae4bv_cut23  0.06448522955179214
    ae4bv_h1  ae4bv_cut24  -0.0616549551486969
    ae4bv_h1  ae4bv_cut25  0.08291495591402054
    ae4bv_h1  ae4bv_cut26  -0.07801991701126099
    ae4bv_h1  ae4bv_cut27  -0.04747474193572998
    ae4bv_h1  ae4bv_cut28  0.06055564060807228
    ae4bv_h1  ae4bv_cut29  -0.07487946003675461
    ae4bv_h1  ae4bv_cut30  -0.030836261808872223
    ae4bv_h1  ae4bv_cut31  0.07930008322000504
    ae4bv_h1  ae4bv_cut32  0.0368485301733017
    ae4bv_h1  ae4bv_cut33  0.07554470002651215
    ae4bv_h1  ae4bv_cut34  -0.062439508736133575
    ae4bv_h1  ae4bv_cut35  -0.06376156210899353
    ae4bv_h1  ae4bv_cut36  0.0341651551425457
    ae4bv_h1  ae4bv_cut37  0.06525969505310059
    ae4bv_h1  ae4bv_cut38  -0.06730446219444275
    ae4bv_h1  ae4bv_cut39  0.08955468982458115
    ae4bv_h1  ae4bv_cut40  0.06342849880456924
    ae4bv_h1  ae4bv_cut41  0.05648130550980568
    ae4bv_h2  ae4bv_cut0  -0.05872829630970955
    ae4bv_h2  ae4bv_cut1  0.023154035210609436
    ae4bv_h2  ae4bv_cut2  0.0621955581009388
    ae4bv_h2  ae4bv_cut3  -0.06800957024097443
    ae4bv_h2  ae4bv_cut4  0.05514262616634369
    ae4bv_h2  ae4bv_cut5  -0.08176016062498093
    ae4bv_h2  ae4bv_cut6  -0.03750724345445633
    ae4bv_h2  ae4bv_cut7  0.06407173722982407
    ae4bv_h2  ae4bv_cut8  -0.06492915004491806
    ae4bv_h2  ae4bv_cut9  -0.04485148563981056
    ae4bv_h2  ae4bv_cut10  0.052080102264881134
    ae4bv_h2  ae4bv_cut11  0.04770440235733986
    ae4bv_h2  ae4bv_cut12  0.05948646739125252
    ae4bv_h2  ae4bv_cut13  -0.05425678566098213
    ae4bv_h2  ae4bv_cut14  -0.05658543109893799
    ae4bv_h2  ae4bv_cut15  0.04032507911324501
    ae4bv_h2  ae4bv_cut16  0.05982564017176628
    ae4bv_h2  ae4bv_cut17  -0.07339195162057877
    ae4bv_h2  ae4bv_cut18  0.06480532139539719
    ae4bv_h2  ae4bv_cut19  0.04648970440030098
    ae4bv_h2  ae4bv_cut20  0.06052018329501152
    ae4bv_h2  ae4bv_cut21  -0.05872829630970955
    ae4bv_h2  ae4bv_cut22  0.023154035210609436
    ae4bv_h2  ae4bv_cut23  0.0621955581009388
    ae4bv_h2  ae4bv_cut24  -0.06800957024097443
    ae4bv_h2  ae4bv_cut25  0.05514262616634369
    ae4bv_h2  ae4bv_cut26  -0.08176016062498093
    ae4bv_h2  ae4bv_cut27  -0.03750724345445633
    ae4bv_h2  ae4bv_cut28  0.06407173722982407
    ae4bv_h2  ae4bv_cut29  -0.06492915004491806
    ae4bv_h2  ae4bv_cut30  -0.04485148563981056
    ae4bv_h2  ae4bv_cut31  0.052080102264881134
    ae4bv_h2  ae4bv_cut32  0.04770440235733986
    ae4bv_h2  ae4bv_cut33  0.05948646739125252
    ae4bv_h2  ae4bv_cut34  -0.05425678566098213
    ae4bv_h2  ae4bv_cut35  -0.05658543109893799
    ae4bv_h2  ae4bv_cut36  0.04032507911324501
    ae4bv_h2  ae4bv_cut37  0.05982564017176628
    ae4bv_h2  ae4bv_cut38  -0.07339195162057877
    ae4bv_h2  ae4bv_cut39  0.06480532139539719
    ae4bv_h2  ae4bv_cut40  0.04648970440030098
    ae4bv_h2  ae4bv_cut41  0.06052018329501152
RHS
    RHS       ae4bv_cut0  -1.0683471458629898
    RHS       ae4bv_cut1  -0.03479529917240143
    RHS       ae4bv_cut2  -0.04315149784088135
    RHS       ae4bv_cut3  -1.1070614699561192
    RHS       ae4bv_cut4  -0.052066318690776825
    RHS       ae4bv_cut5  -1.3659537146196796
    RHS       ae4bv_cut6  -0.7345911230364138
    RHS       ae4bv_cut7  -0.043783728033304214
    RHS       ae4bv_cut8  -1.2041018257070042
    RHS       ae4bv_cut9  -0.6374846223201347
    RHS       ae4bv_cut10  -0.05123376101255417
    RHS       ae4bv_cut11  -0.027605701237916946
    RHS       ae4bv_cut12  -0.04877565801143646
    RHS       ae4bv_cut13  -1.006746930728716
    RHS       ae4bv_cut14  -1.0349396400768254
    RHS       ae4bv_cut15  -0.034009408205747604
    RHS       ae4bv_cut16  -0.04355350136756897
    RHS       ae4bv_cut17  -1.2011687939242495
    RHS       ae4bv_cut18  -0.051405567675828934
    RHS       ae4bv_cut19  -0.04679282009601593
    RHS       ae4bv_cut20  -0.04467495530843735
    RHS       ae4bv_cut21  -0.8871436553232704
    RHS       ae4bv_cut22  -0.03479529917240143
    RHS       ae4bv_cut23  -0.04315149784088135
    RHS       ae4bv_cut24  -0.9235297408616883
    RHS       ae4bv_cut25  -0.052066318690776825
    RHS       ae4bv_cut26  -1.1382086768847413
    RHS       ae4bv_cut27  -0.608300567133792
    RHS       ae4bv_cut28  -0.043783728033304214
    RHS       ae4bv_cut29  -0.9991268596396505
    RHS       ae4bv_cut30  -0.5351168947755185
    RHS       ae4bv_cut31  -0.05123376101255417
    RHS       ae4bv_cut32  -0.027605701237916946
    RHS       ae4bv_cut33  -0.04877565801143646
    RHS       ae4bv_cut34  -0.8353906413903054
    RHS       ae4bv_cut35  -0.8592063377066705
    RHS       ae4bv_cut36  -0.034009408205747604
    RHS       ae4bv_cut37  -0.04355350136756897
    RHS       ae4bv_cut38  -1.0017860365911302
    RHS       ae4bv_cut39  -0.051405567675828934
    RHS       ae4bv_cut40  -0.04679282009601593
    RHS       ae4bv_cut41  -0.04467495530843735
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
 FX BOUND     make[2,1]  -0.0
 FX BOUND     make[2,2]  -0.0
 FX BOUND     make[2,3]  -0.0
 FX BOUND     make[3,0]  1.0
 BV BOUND     make[3,1]
 FX BOUND     make[3,2]  -0.0
 FX BOUND     make[3,3]  -0.0
 FX BOUND     make[4,0]  1.0
 BV BOUND     make[4,1]
 FX BOUND     make[4,2]  -0.0
 FX BOUND     make[4,3]  -0.0
 BV BOUND     make[5,0]
 BV BOUND     make[5,1]
 BV BOUND     make[5,2]
 FX BOUND     make[5,3]  -0.0
 FX BOUND     make[6,0]  -0.0
 FX BOUND     make[6,1]  1.0
 FX BOUND     make[6,2]  1.0
 FX BOUND     make[6,3]  -0.0
 FX BOUND     make[7,0]  -0.0
 BV BOUND     make[7,1]
 FX BOUND     make[7,2]  1.0
 FX BOUND     make[7,3]  -0.0
 FX BOUND     make[8,0]  -0.0
 BV BOUND     make[8,1]
 FX BOUND     make[8,2]  1.0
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
 LO BOUND     ae4bv_h0  -0.07976602017879486
 UP BOUND     ae4bv_h0  -0.06488805264234543
 LO BOUND     ae4bv_h1  7.36602258682251
 UP BOUND     ae4bv_h1  9.23135757446289
 LO BOUND     ae4bv_h2  6.839526176452637
 UP BOUND     ae4bv_h2  7.8335371017456055
ENDATA
