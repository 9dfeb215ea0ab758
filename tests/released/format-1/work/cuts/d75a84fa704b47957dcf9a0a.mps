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
    make[0,1]  ae4bv_cut0  -1.6966416362275867
    make[0,1]  ae4bv_cut25  -0.7556855010768548
    make[0,2]  ae4bv_cut1  -0.1626040885214053
    make[0,2]  ae4bv_cut26  -0.08106577976814888
    make[0,3]  objective  0.0
    make[1,0]  objective  0.0
    make[1,1]  ae4bv_cut2  0.08220769724354093
    make[1,1]  ae4bv_cut27  -0.11383310825710269
    make[1,2]  ae4bv_cut3  0.11031968391304181
    make[1,2]  ae4bv_cut28  0.9807575173614955
    make[1,3]  objective  0.0
    make[2,0]  ae4bv_cut4  0.09310390855811956
    make[2,0]  ae4bv_cut29  -2.583078259010329
    make[2,1]  ae4bv_cut5  -0.7287856167912814
    make[2,1]  ae4bv_cut30  0.6931266220681276
    make[2,2]  objective  0.0
    make[2,3]  objective  0.0
    make[3,0]  objective  0.0
    make[3,1]  ae4bv_cut6  -0.393995771472067
    make[3,1]  ae4bv_cut31  0.21649620237846712
    make[3,2]  objective  0.0
    make[3,3]  objective  0.0
    make[4,0]  objective  0.0
    make[4,1]  ae4bv_cut7  -0.6128696453924394
    make[4,1]  ae4bv_cut32  -0.3164230860399222
    make[4,2]  ae4bv_cut8  -3.029066181796452
    make[4,2]  ae4bv_cut33  -1.0552824426282559
    make[4,3]  objective  0.0
    make[5,0]  ae4bv_cut9  -0.387987771538719
    make[5,0]  ae4bv_cut34  -0.6112857397369182
    make[5,1]  ae4bv_cut10  -0.1067297806252403
    make[5,1]  ae4bv_cut35  0.08257097278758296
    make[5,2]  ae4bv_cut11  -0.2639306560176756
    make[5,2]  ae4bv_cut36  -0.11747240892879773
    make[5,3]  objective  0.0
    make[6,0]  objective  0.0
    make[6,1]  ae4bv_cut12  0.2821156667662168
    make[6,1]  ae4bv_cut37  -0.5313323920313655
    make[6,2]  objective  0.0
    make[6,3]  objective  0.0
    make[7,0]  objective  0.0
    make[7,1]  ae4bv_cut13  -0.4873061269157939
    make[7,1]  ae4bv_cut38  -1.053341178587842
    make[7,2]  objective  0.0
    make[7,3]  objective  0.0
    make[8,0]  objective  0.0
    make[8,1]  ae4bv_cut14  -0.5659148681308501
    make[8,1]  ae4bv_cut39  -1.0939273670847118
    make[8,2]  ae4bv_cut15  0.012997599626668688
    make[8,2]  ae4bv_cut40  -1.0870532157867965
    make[8,3]  objective  0.0
    make[9,0]  objective  0.0
    make[9,1]  ae4bv_cut16  0.4746576122833941
    make[9,1]  ae4bv_cut41  -0.5581834989748404
    make[9,2]  ae4bv_cut17  0.07162466922401922
    make[9,2]  ae4bv_cut42  0.06191831176749396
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
    use[0,1]  ae4bv_cut18  -1.032270198029838
    use[0,1]  ae4bv_cut43  -0.32470405893245535
    use[0,2]  ae4bv_cut19  -0.631872895218496
    use[0,2]  ae4bv_cut44  -0.8253499263873665
    use[0,3]  objective  0.0
    use[1,0]  objective  0.0
    use[1,1]  ae4bv_cut20  -0.6940284106922885
    use[1,1]  ae4bv_cut45  -1.4432039233750658
    use[1,2]  ae4bv_cut21  -0.794718742149775
    use[1,2]  ae4bv_cut46  -0.14782292162319965
    use[1,3]  objective  0.0
    use[2,0]  ae4bv_cut22  0.407254903828
    use[2,0]  ae4bv_cut47  0.05507820875124869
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
    use[5,0]  ae4bv_cut23  -0.5479555487014574
    use[5,0]  ae4bv_cut48  -0.5402937008897803
    use[5,1]  objective  0.0
    use[5,2]  ae4bv_cut24  0.014203409352207874
    use[5,2]  ae4bv_cut49  0.09449389726462609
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
    ae4bv_h0  ae4bv_cut0  -0.2509109377861023
    ae4bv_h0  ae4bv_cut1  -0.3671821653842926
    ae4bv_h0  ae4bv_cut2  -0.22357797622680664
    ae4bv_h0  ae4bv_cut3  0.0433761328458786
    ae4bv_h0  ae4bv_cut4  -0.5256062746047974
    ae4bv_h0  ae4bv_cut5  -0.1631804257631302
    ae4bv_h0  ae4bv_cut6  0.31520795822143555
    ae4bv_h0  ae4bv_cut7  -0.31355053186416626
    ae4bv_h0  ae4bv_cut8  -0.5596082210540771
    ae4bv_h0  ae4bv_cut9  0.08756481111049652
    ae4bv_h0  ae4bv_cut10  -0.06310427933931351
    ae4bv_h0  ae4bv_cut11  0.23916010558605194
    ae4bv_h0  ae4bv_cut12  0.35113900899887085
    ae4bv_h0  ae4bv_cut13  -0.40704670548439026
    ae4bv_h0  ae4bv_cut14  0.3918604850769043
    ae4bv_h0  ae4bv_cut15  0.12112626433372498
    ae4bv_h0  ae4bv_cut16  -0.13111259043216705
    ae4bv_h0  ae4bv_cut17  -0.36124706268310547
    ae4bv_h0  ae4bv_cut18  -0.007173789665102959
    ae4bv_h0  ae4bv_cut19  -0.14397032558918
    ae4bv_h0  ae4bv_cut20  0.24245691299438477
    ae4bv_h0  ae4bv_cut21  0.4635739028453827
    ae4bv_h0  ae4bv_cut22  0.06820942461490631
    ae4bv_h0  ae4bv_cut23  -0.19331057369709015
    ae4bv_h0  ae4bv_cut24  -0.6190139055252075
    ae4bv_h0  ae4bv_cut25  -0.2509109377861023
    ae4bv_h0  ae4bv_cut26  -0.3671821653842926
    ae4bv_h0  ae4bv_cut27  -0.22357797622680664
    ae4bv_h0  ae4bv_cut28  0.0433761328458786
    ae4bv_h0  ae4bv_cut29  -0.5256062746047974
    ae4bv_h0  ae4bv_cut30  -0.1631804257631302
    ae4bv_h0  ae4bv_cut31  0.31520795822143555
    ae4bv_h0  ae4bv_cut32  -0.31355053186416626
    ae4bv_h0  ae4bv_cut33  -0.5596082210540771
    ae4bv_h0  ae4bv_cut34  0.08756481111049652
    ae4bv_h0  ae4bv_cut35  -0.06310427933931351
    ae4bv_h0  ae4bv_cut36  0.23916010558605194
    ae4bv_h0  ae4bv_cut37  0.35113900899887085
    ae4bv_h0  ae4bv_cut38  -0.40704670548439026
    ae4bv_h0  ae4bv_cut39  0.3918604850769043
    ae4bv_h0  ae4bv_cut40  0.12112626433372498
    ae4bv_h0  ae4bv_cut41  -0.13111259043216705
    ae4bv_h0  ae4bv_cut42  -0.36124706268310547
    ae4bv_h0  ae4bv_cut43  -0.007173789665102959
    ae4bv_h0  ae4bv_cut44  -0.14397032558918
    ae4bv_h0  ae4bv_cut45  0.24245691299438477
    ae4bv_h0  ae4bv_cut46  0.4635739028453827
    ae4bv_h0  ae4bv_cut47  0.06820942461490631
    ae4bv_h0  ae4bv_cut48  -0.19331057369709015
    ae4bv_h0  ae4bv_cut49  -0.6190139055252075
    ae4bv_h1  ae4bv_cut0  0.5528355836868286
    ae4bv_h1  ae4bv_cut1  0.15749360620975494
    ae4bv_h1  ae4bv_cut2  -0.05763605609536171
    ae4bv_h1  ae4bv_cut3  -0.10634960234165192
    ae4bv_h1  ae4bv_cut4  -0.3447090685367584
    ae4bv_h1  ae4bv_cut5  0.3984048366546631
    ae4bv_h1  ae4bv_cut6  -0.07844199240207672
    ae4bv_h1  ae4bv_cut7  -0.37520986795425415
    ae4bv_h1  ae4bv_cut8  -0.6008411049842834
    ae4bv_h1  ae4bv_cut9  0.38588380813598633
    ae4bv_h1  ae4bv_cut10  0.08372648805379868
    ae4bv_h1  ae4bv_cut11  -0.4250364899635315
    ae4bv_h1  ae4bv_cut12  -0.40489378571510315
    ae4bv_h1  ae4bv_cut13  -0.32270073890686035
    ae4bv_h1  ae4bv_cut14  0.5269615650177002
    ae4bv_h1  ae4bv_cut15  0.557350754737854
    ae4bv_h1  ae4bv_cut16  0.4334360659122467
    ae4bv_h1  ae4bv_cut17  -0.08244306594133377
    ae4bv_h1  ae4bv_cut18  0.5864749550819397
    ae4bv_h1  ae4bv_cut19  0.2822853624820709
    ae4bv_h1  ae4bv_cut20  -0.27575504779815674
    ae4bv_h1  ae4bv_cut21  -0.3099123239517212
    ae4bv_h1  ae4bv_cut22  0.019650470465421677
    ae4bv_h1  ae4bv_cut23  0.3656487464904785
    ae4bv_h1  ae4bv_cut24  -0.3451668620109558
    ae4bv_h1  ae4bv_cut25  0.5528355836868286
    ae4bv_h1  ae4bv_cut26  0.15749360620975494
    ae4bv_h1  ae4bv_cut27  -0.05763605609536171
    ae4bv_h1  ae4bv_cut28  -0.10634960234165192
    ae4bv_h1  ae4bv_cut29  -0.3447090685367584
    ae4bv_h1  ae4bv_cut30  0.3984048366546631
    ae4bv_h1  ae4bv_cut31  -0.07844199240207672
    ae4bv_h1  ae4bv_cut32  -0.37520986795425415
    ae4bv_h1  ae4bv_cut33  -0.6008411049842834
    ae4bv_h1  ae4bv_cut34  0.38588380813598633
    ae4bv_h1  ae4bv_cut35  0.08372648805379868
    ae4bv_h1  ae4bv_cut36  -0.4250364899635315
    ae4bv_h1  ae4bv_cut37  -0.40489378571510315
    ae4bv_h1  ae4bv_cut38  -0.32270073890686035
    ae4bv_h1  ae4bv_cut39  0.5269615650177002
    ae4bv_h1  ae4bv_cut40  0.557350754737854
    ae4bv_h1  ae4bv_cut41  0.4334360659122467
    ae4bv_h1  ae4bv_cut42  -0.08244306594133377
    ae4bv_h1  ae4bv_cut43  0.5864749550819397
    ae4bv_h1  ae4bv_cut44  0.2822853624820709
    ae4bv_h1  ae4bv_cut45  -0.27575504779815674
    ae4bv_h1  ae4bv_cut46  -0.3099123239517212
    ae4bv_h1  ae4bv_cut47  0.019650470465421677
    ae4bv_h1  ae4bv_cut48  0.3656487464904785
    ae4bv_h1  ae4bv_cut49  -0.3451668620109558
    ae4bv_h2  ae4bv_cut0  0.29927051067352295
    ae4bv_h2  ae4bv_cut1  0.055649902671575546
    ae4bv_h2  ae4bv_cut2  0.09291210025548935
    ae4bv_h2  ae4bv_cut3  -0.28537431359291077
    ae4bv_h2  ae4bv_cut4  -0.5162023901939392
    ae4bv_h2  ae4bv_cut5  0.48900455236434937
    ae4bv_h2  ae4bv_cut6  0.29582154750823975
    ae4bv_h2  ae4bv_cut7  0.23326200246810913
    ae4bv_h2  ae4bv_cut8  -0.6230766177177429
    ae4bv_h2  ae4bv_cut9  0.14066341519355774
    ae4bv_h2  ae4bv_cut10  -0.12241069227457047
    ae4bv_h2  ae4bv_cut11  0.34886008501052856
    ae4bv_h2  ae4bv_cut12  0.20935691893100739
    ae4bv_h2  ae4bv_cut13  0.42843949794769287
    ae4bv_h2  ae4bv_cut14  -0.5315500497817993
    ae4bv_h2  ae4bv_cut15  -0.35846567153930664
    ae4bv_h2  ae4bv_cut16  -0.4760107100009918
    ae4bv_h2  ae4bv_cut17  -0.13175222277641296
    ae4bv_h2  ae4bv_cut18  -0.18750731647014618
    ae4bv_h2  ae4bv_cut19  0.18323712050914764
    ae4bv_h2  ae4bv_cut20  -0.5169700384140015
    ae4bv_h2  ae4bv_cut21  0.4258870482444763
    ae4bv_h2  ae4bv_cut22  0.1258133202791214
    ae4bv_h2  ae4bv_cut23  0.5389651656150818
    ae4bv_h2  ae4bv_cut24  0.17061802744865417
    ae4bv_h2  ae4bv_cut25  0.29927051067352295
    ae4bv_h2  ae4bv_cut26  0.055649902671575546
    ae4bv_h2  ae4bv_cut27  0.09291210025548935
    ae4bv_h2  ae4bv_cut28  -0.28537431359291077
    ae4bv_h2  ae4bv_cut29  -0.5162023901939392
    ae4bv_h2  ae4bv_cut30  0.48900455236434937
    ae4bv_h2  ae4bv_cut31  0.29582154750823975
    ae4bv_h2  ae4bv_cut32  0.23326200246810913
    ae4bv_h2  ae4bv_cut33  -0.6230766177177429
    ae4bv_h2  ae4bv_cut34  0.14066341519355774
    ae4bv_h2  ae4bv_cut35  -0.12241069227457047
    ae4bv_h2  ae4bv_cut36  0.34886008501052856
    ae4bv_h2  ae4bv_cut37  0.20935691893100739
    ae4bv_h2  ae4bv_cut38  0.42843949794769287
    ae4bv_h2  ae4bv_cut39  -0.5315500497817993
    ae4bv_h2  ae4bv_cut40  -0.35846567153930664
    ae4bv_h2  ae4bv_cut41  -0.4760107100009918
    ae4bv_h2  ae4bv_cut42  -0.13175222277641296
    ae4bv_h2  ae4bv_cut43  -0.18750731647014618
    ae4bv_h2  ae4bv_cut44  0.18323712050914764
    ae4bv_h2  ae4bv_cut45  -0.5169700384140015
    ae4bv_h2  ae4bv_cut46  0.4258870482444763
    ae4bv_h2  ae4bv_cut47  0.1258133202791214
    ae4bv_h2  ae4bv_cut48  0.5389651656150818
    ae4bv_h2  ae4bv_cut49  0.17061802744865417
RHS
    RHS       ae4bv_cut0  -1.254871243808907
    RHS       ae4bv_cut1  -0.1741978406374538
    RHS       ae4bv_cut2  -0.0908908972935536
    RHS       ae4bv_cut3  -0.4024244407108575
    RHS       ae4bv_cut4  -1.0631988479438315
    RHS       ae4bv_cut5  -1.183378066511068
    RHS       ae4bv_cut6  -0.396612003040282
    RHS       ae4bv_cut7  -0.5976021827802231
    RHS       ae4bv_cut8  -1.7215024569575057
    RHS       ae4bv_cut9  -0.9683258559405914
    RHS       ae4bv_cut10  -0.1077191604736456
    RHS       ae4bv_cut11  -0.4705999775642229
    RHS       ae4bv_cut12  -0.22922511171413507
    RHS       ae4bv_cut13  -0.5861777324634261
    RHS       ae4bv_cut14  -0.9603490651084421
    RHS       ae4bv_cut15  -0.8439766233256023
    RHS       ae4bv_cut16  -0.08339702967178408
    RHS       ae4bv_cut17  -0.2676912840219492
    RHS       ae4bv_cut18  -0.9926161542633132
    RHS       ae4bv_cut19  -0.6610059906166654
    RHS       ae4bv_cut20  -1.0003942835538133
    RHS       ae4bv_cut21  -0.4349195839656126
    RHS       ae4bv_cut22  0.202778923661449
    RHS       ae4bv_cut23  -1.1481797686304844
    RHS       ae4bv_cut24  -0.6479903480015063
    RHS       ae4bv_cut25  0.43809472167563035
    RHS       ae4bv_cut26  0.16576418548805427
    RHS       ae4bv_cut27  0.08553620519168126
    RHS       ae4bv_cut28  0.46801339273759623
    RHS       ae4bv_cut29  -1.0631988479438315
    RHS       ae4bv_cut30  1.070437873242604
    RHS       ae4bv_cut31  0.3690298839326882
    RHS       ae4bv_cut32  0.4004298100425352
    RHS       ae4bv_cut33  1.1059540929022642
    RHS       ae4bv_cut34  0.23362280358470122
    RHS       ae4bv_cut35  0.08158159293917766
    RHS       ae4bv_cut36  0.3683400885081767
    RHS       ae4bv_cut37  -0.13454501680385444
    RHS       ae4bv_cut38  -0.37531877605923736
    RHS       ae4bv_cut39  -0.28842889119387394
    RHS       ae4bv_cut40  -0.2910657676454207
    RHS       ae4bv_cut41  -0.08339702967178408
    RHS       ae4bv_cut42  0.5145649686045708
    RHS       ae4bv_cut43  0.6234637542115163
    RHS       ae4bv_cut44  -0.19667401872354606
    RHS       ae4bv_cut45  -0.5274675131223177
    RHS       ae4bv_cut46  0.21197623656096276
    RHS       ae4bv_cut47  0.202778923661449
    RHS       ae4bv_cut48  0.5710285305829419
    RHS       ae4bv_cut49  0.9031973393145023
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
 LO BOUND     ae4bv_h0  -0.8598661422729492
 UP BOUND     ae4bv_h0  0.43139129877090454
 LO BOUND     ae4bv_h1  -2.0138163566589355
 UP BOUND     ae4bv_h1  1.860499620437622
 LO BOUND     ae4bv_h2  -0.9817423820495605
 UP BOUND     ae4bv_h2  1.4729892015457153
ENDATA
