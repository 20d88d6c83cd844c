"""The physics. x runs along the track, y to the left and z up; everything is SI."""
