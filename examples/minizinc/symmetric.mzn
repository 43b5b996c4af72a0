% A timetable that is symmetric about a fixed minute: the train back mirrors the train out, so a connection
% that works one way works the other. Mirroring is a sum of two times, which differences cannot express.

enum Station = {Quay, Market, Junction, Lake, Pass};
set of Station: Leg = Quay..Lake;  % named by the station that it leaves

int: axis = 30;  % the minute of symmetry
array[Leg] of int: running = [7, 12, 9, 14];
set of Station: Loop = {Market, Lake};  % the line is single track, with room to pass only here

array[Station] of var -60..120: out_arrive;
array[Station] of var -60..120: out_leave;
array[Station] of var -60..120: back_arrive;
array[Station] of var -60..120: back_leave;

constraint forall(l in Leg)(out_arrive[enum_next(Station, l)] = out_leave[l] + running[l]);
constraint forall(s in Station)(out_arrive[s] + 1 <= out_leave[s] /\ out_leave[s] <= out_arrive[s] + 6);
constraint out_leave[Pass] = out_arrive[Pass] + 1;

% The mirror.
constraint forall(s in Station)(out_arrive[s] + back_leave[s] = 2 * axis
                             /\ out_leave[s] + back_arrive[s] = 2 * axis);

% The trains meet at a loop, and each leaves it at least two minutes after the other has come in.
constraint exists(s in Loop)(back_arrive[s] + 2 <= out_leave[s] /\ out_arrive[s] + 2 <= back_leave[s]);

% The main line's train reaches the junction at minute 12, and passengers need 3 to 8 minutes.
constraint out_leave[Junction] >= 15 /\ out_leave[Junction] <= 20;

var int: journey = out_arrive[Pass] - out_leave[Quay];
solve minimize journey;

output ["journey = \(journey) min\n\n", "                 out         back\n", "            arr  dep     arr  dep\n"]
    ++ [format_justify_string(-10, show(s)) ++ show_int(5, out_arrive[s]) ++ show_int(5, out_leave[s])
        ++ show_int(8, back_arrive[s]) ++ show_int(5, back_leave[s]) ++ "\n" | s in Station];
